package dev.hasse.chat.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.jline.utils.AttributedString;
import org.junit.jupiter.api.Test;

class ConsoleTest {
    @Test
    void wrapsBetweenWordsAndIndentsWhatFollows() {
        assertThat(wrap("one two three four five six seven"))
                .containsExactly("one two three four", "    five six seven");
    }

    @Test
    void wrapsWideCharactersAndEndlessWordsByColumns() {
        assertThat(wrap("日".repeat(12))).containsExactly("日".repeat(10), "    " + "日".repeat(2));
        assertThat(wrap("x".repeat(40))).containsExactly("x".repeat(20), "    " + "x".repeat(16), "    xxxx");
    }

    private static List<String> wrap(String text) {
        return Console.wrap(new AttributedString(text), 20).stream()
                .map(AttributedString::toString)
                .toList();
    }
}
