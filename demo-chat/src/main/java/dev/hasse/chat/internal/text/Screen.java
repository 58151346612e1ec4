package dev.hasse.chat.internal.text;

import dev.hasse.chat.internal.room.Texts;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStyle;

/** Where text for people goes. Thread-safe. */
@FunctionalInterface
public interface Screen {
    /** Shows one line, whose text must already be {@linkplain Texts#printable printable}. */
    void show(AttributedString line);

    default void answer(String text) {
        show(new AttributedString(Texts.printable(text)));
    }

    default void notice(String text) {
        show(new AttributedString("* " + Texts.printable(text), AttributedStyle.DEFAULT.faint()));
    }

    default void problem(String text) {
        show(new AttributedString(
                "! " + Texts.printable(text), AttributedStyle.DEFAULT.foreground(AttributedStyle.RED)));
    }
}
