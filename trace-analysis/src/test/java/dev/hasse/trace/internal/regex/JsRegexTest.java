package dev.hasse.trace.internal.regex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsRegexTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '~',
            value = {
                "{.*} ~ a {b} c ~ {b}",
                "\\d{2}{x} ~ 123{x} ~ 23{x}",
                "a{,2} ~ aa{,2} ~ a{,2}",
                "(?<a_$>x)\\k<a_$> ~ xyxx ~ x",
                "x[^]y ~ x-y ~ x-y",
                "[]|b ~ ab ~ b",
                "[[]a] ~ x[a] ~ [a]",
                "[a&&b]+ ~ x&ab ~ &ab",
                "[\\w-.]+ ~ !a-b.c ~ a-b.c",
                "[+-\\d]+ ~ ,+-1 ~ +-1",
                "[^\\S]b ~ ab b ~ ' b'",
                "\\/\\e\\Q\\h\\p\\z ~ /eQhpz ~ /eQhpz",
                "\\x41\\u0042\\103 ~ ABC ~ ABC",
                "\\bb\\w ~ abc ébd ~ bd",
                "(?<=a)b(?!c). ~ abc abd ~ bd",
                "\\c+ ~ c\\cc ~ \\cc",
                "a.*?c ~ abcbc ~ abc",
            })
    void matchesAsJavaScriptDoes(String regex, String text, String match) {
        JsRegex.Search search = JsRegex.forText(regex, false).search().reset(text);
        assertThat(search.find()).isTrue();
        assertThat(search.firstGroup()).isEqualTo(match);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "(",
                ")",
                "[a",
                "a\\",
                "*a",
                "a++",
                "^*",
                "(?i)a",
                "(?P<n>a)",
                "(?<n>a)(?<n>b)",
                "[z-a]",
                "a{2,1}"
            })
    void refusesWhatJavaScriptRefuses(String regex) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> JsRegex.forText(regex, false))
                .withMessageContaining("is not valid");
    }

    @Test
    void stopsALoopThatReadsNothing() {
        JsRegex.Search search =
                JsRegex.forText("(|)".repeat(60) + "(?!)", false).search().reset("");
        assertThatIllegalArgumentException().isThrownBy(search::find).withMessageContaining("for ever");
    }

    @Test
    void explainsAnOverflowingStack() {
        JsRegex.Search search = JsRegex.forLog("(.|\\n)*!", false).search().reset("x".repeat(1 << 20));
        assertThatIllegalArgumentException().isThrownBy(search::find).withMessageContaining("[^]*");
    }
}
