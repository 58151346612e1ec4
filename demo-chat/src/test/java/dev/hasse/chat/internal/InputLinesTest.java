package dev.hasse.chat.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class InputLinesTest {
    private final List<String> refusals = new ArrayList<>();

    @Test
    void keepsSpacesEmptyLinesAndLoneCarriageReturns() throws IOException {
        assertThat(read(" a \n\nb\rc\nlast".getBytes(UTF_8))).containsExactly(" a ", "", "b\rc", "last");
        assertThat(read(new byte[0])).isEmpty();
    }

    @Test
    void aFileSavedOnWindowsReadsLikeACleanOne() throws IOException {
        for (Charset charset : List.of(UTF_8, UTF_16LE, UTF_16BE)) {
            assertThat(read("\uFEFFgrüße\r\n\r\n12345678\r\n".getBytes(charset)))
                    .containsExactly("grüße", "", "12345678");
        }
        assertThat(refusals).isEmpty();
    }

    @Test
    void aBadLineIsRefusedByNumberAndTheRestAreRead() throws IOException {
        assertThat(read(("123456789\ncafé\n" + "x".repeat(100) + "\r\nfine\n").getBytes(ISO_8859_1)))
                .containsExactly("fine");
        assertThat(refusals)
                .containsExactly(
                        "line 1 of the input was not sent: it is longer than the limit of 8 bytes",
                        "line 2 of the input was not sent: it is not UTF-8",
                        "line 3 of the input was not sent: it is longer than the limit of 8 bytes");
    }

    private List<String> read(byte[] input) throws IOException {
        InputLines lines = new InputLines(new ByteArrayInputStream(input), 8, refusals::add);
        List<String> all = new ArrayList<>();
        for (String line = lines.next(); line != null; line = lines.next()) {
            all.add(line);
        }
        return all;
    }
}
