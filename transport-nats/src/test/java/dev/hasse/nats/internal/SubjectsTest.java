package dev.hasse.nats.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.spi.Lane;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SubjectsTest {
    private final Subjects subjects = new Subjects("hasse.orders.", "00000000000000aa", 7);

    @Test
    void formatOneIsPinned() {
        assertThat(subjects.publishing("all", Lane.DATA)).isEqualTo("hasse.orders.all.d.1.7.00000000000000aa");
        assertThat(subjects.publishing("00000000000000bb", Lane.CONTROL))
                .isEqualTo("hasse.orders.00000000000000bb.c.1.7.00000000000000aa");
        assertThat(Subjects.of("eu.Orders-2 é_*", 7).prefix()).isEqualTo("hasse.eu_2eOrders-2_20_c3_a9_5f_2a.");
    }

    @Test
    void laterTokensAreIgnored() {
        assertThat(subjects.senderOf("hasse.orders.all.d.1.7.00000000000000bb.more.tokens"))
                .isEqualTo(new Subjects.Sender("00000000000000bb", null));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            hasse.orders.all.d.2.anything            | subject format 2, and this member 1
            hasse.orders.all.d.1.8.00000000000000bb  | wire version 8, and this member 7
            hasse.orders.all.d.1.7.00000000000000bbb | is no member
            hasse.orders.all.d.1                     | is no member
            hasse.orders.all.d.x                     | is no member
            hasse                                    | is no member
            """)
    void whatCannotBeReadIsExplained(String subject, String objection) {
        assertThat(subjects.senderOf(subject).objection()).contains(objection);
    }
}
