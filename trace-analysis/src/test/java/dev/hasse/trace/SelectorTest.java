package dev.hasse.trace;

import static dev.hasse.trace.Traces.lines;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SelectorTest {
    private final Execution execution = Traces.execution("""
            a {"a":1}
            GET /x,y tx=1
            a {"a":2}
            put tx=2
            a {"a":3}
            PUT tx=1
            a:1 {"a:1":1}
            idle
            a:1,a {"a:1,a":1}
            idle
            """);

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "a:1 | a:1",
                "a:2-3 | a:2 a:3",
                "a | a:1 a:2 a:3",
                "a@0:2 | a:2",
                "a:1:1 | a:1:1",
                "a:1,a:1 | a:1,a:1",
                "a:1, a:3 | a:1 a:3",
                "/put/ | a:2",
                "/^put/i,a:1 | a:1 a:2 a:3",
                "/\\/x,y/ | a:1",
                "/[/,]y/ | a:1",
                "/GET /x/ | a:1",
            })
    void selects(String selector, String events) {
        assertThat(String.join(" ", lines(execution.select(selector).events()))).isEqualTo(events);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "b:1 | The hosts are a, a:1, a:1,a",
                "'' | is not host:n",
                "a:4 | there is no event a:4; that host's events run from 1 to 3",
                "a:9999999999999999999 | there is no event",
                "a:3-2 | runs backwards",
                "/nothing/ | no event's text matches /nothing/",
                "/(/ | is not valid",
                "/open | is not host:n",
            })
    void refuses(String selector, String reason) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> execution.select(selector))
                .withMessageContaining(reason);
    }

    @Test
    void groupsByTheFirstGroupOrTheWholeMatch() {
        assertThat(execution.groupBy("tx=(\\d)")).hasToString("{1=[a:1, a:3], 2=[a:2]}");
        assertThat(execution.groupBy("tx=\\d")).containsOnlyKeys("tx=1", "tx=2");
    }
}
