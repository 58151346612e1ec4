package dev.hasse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CausalTokenTest {
    private static CausalToken token(String... events) {
        return CausalToken.of(Arrays.stream(events).map(EventId::parse).toList());
    }

    private static CausalToken named(String group, String... events) {
        return CausalToken.of(group, token(events).events());
    }

    @Test
    void versionOneIsPinned() {
        assertThat(token("alice@1766628000000:300")).hasToString("1BWFsaWNlgILwmbUzrAJ7vgAs");
    }

    @Test
    void versionTwoIsPinned() {
        CausalToken parsed = CausalToken.parse("2Bm9yZGVycwVhbGljZYCC8Jm1M6wCJwTixg");

        assertThat(parsed.group()).contains("orders");
        assertThat(parsed.events()).containsExactly(EventId.parse("alice@1766628000000:300"));
        assertThat(named("orders", "alice@1766628000000:300")).hasToString(parsed.toString());
        assertThat(CausalToken.parse("1BWFsaWNlgILwmbUzrAJ7vgAs").group()).isEmpty();
    }

    @Test
    void anyGroupNameComesBackAndMakesNoDifferenceToEquality() {
        for (String group : List.of("g", "Zoë /?&=🙂", "n".repeat(255))) {
            CausalToken token = named(group, "a@1:5");
            assertThat(token.toString()).matches("[A-Za-z0-9_-]+");
            assertThat(CausalToken.parse(token.toString()).group()).contains(group);
            assertThat(token).isEqualTo(token("a@1:5")).hasSameHashCodeAs(token("a@1:5"));
        }
        for (String group : List.of("", "n".repeat(256))) {
            assertThatIllegalArgumentException().isThrownBy(() -> named(group)).withMessageContaining("1 to 255");
        }
    }

    @Test
    void aMergeKeepsTheGroupAndRefusesTwo() {
        CausalToken orders = named("orders", "a@1:5");

        assertThat(orders.merge(token("b@1:1")).group()).contains("orders");
        assertThat(token("b@1:1").merge(orders).group()).contains("orders");
        assertThat(orders.merge(named("orders", "b@1:1"))).isEqualTo(token("a@1:5", "b@1:1"));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> orders.merge(named("carts\n", "a@1:5")))
                .withMessageContainingAll("orders", "carts")
                .withMessageNotContaining("\n");
    }

    @Test
    void anyTokenIsUrlSafeAndComesBack() {
        for (CausalToken token :
                List.of(token(), token("Zoë /?&=🙂\ud800@0:1", "b@9223372036854775807:9223372036854775807"))) {
            assertThat(token.toString()).matches("[A-Za-z0-9_-]+");
            assertThat(CausalToken.parse(" " + token + "\r\n").events()).isEqualTo(token.events());
        }
    }

    @Test
    void aMergeKeepsEachIncarnationsLatestEvent() {
        CausalToken left = token("a@1:5", "b@1:1");
        CausalToken right = token("b@1:2", "a@1:4", "a@2:1");

        assertThat(left.merge(right)).isEqualTo(right.merge(left)).isEqualTo(token("a@1:5", "a@2:1", "b@1:2"));
    }

    @Test
    void everyTruncationAndEveryWrongCharacterIsRefused() {
        checkDamageIsRefused(token("alice@17:5", "bob@18:1").toString());
        checkDamageIsRefused(named("orders", "alice@17:5", "bob@18:1").toString());
    }

    private static void checkDamageIsRefused(String text) {
        for (int i = 0; i < text.length(); i++) {
            checkRefused(text.substring(0, i));
            for (char wrong = '!'; wrong <= '~'; wrong++) {
                if (wrong != text.charAt(i)) {
                    checkRefused(text.substring(0, i) + wrong + text.substring(i + 1));
                }
            }
        }
    }

    @Test
    void theLargestGroupFitsAndMoreIsRefused() {
        List<EventId> events = IntStream.rangeClosed(0, 8192)
                .mapToObj(i -> new EventId(new MemberId("n".repeat(255), Long.MAX_VALUE - i), Long.MAX_VALUE))
                .toList();

        assertThat(CausalToken.parse(CausalToken.of(events.subList(0, 8192)).toString())
                        .events())
                .hasSize(8192);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> CausalToken.of(events))
                .withMessageContaining("at most 8192 members");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> CausalToken.parse("1".repeat(5 << 20)))
                .withMessageContaining("at most 4194304 characters");
    }

    private static void checkRefused(String text) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> CausalToken.parse(text))
                .withMessageContaining("is not a causal token");
    }
}
