package dev.hasse.chat.internal;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads lines of UTF-8 whatever the locale, in bounded memory. A line ends with LF or CRLF. A leading byte-order mark
 * is dropped, and that of UTF-16, which PowerShell writes, switches the encoding.
 */
final class InputLines {
    private static final int MARK_BYTES = 3;

    private final BufferedInputStream in;
    private final int maxBytes;
    private final Consumer<String> refusals;
    private @Nullable Reader utf16;
    private long number;

    /** Each line that is skipped goes to the refusals, with the reason. */
    InputLines(InputStream in, int maxBytes, Consumer<String> refusals) {
        this.in = new BufferedInputStream(in);
        this.maxBytes = maxBytes;
        this.refusals = refusals;
    }

    /** Returns the next good line, or null at the end of the input. */
    @Nullable
    String next() throws IOException {
        if (number == 0) {
            readByteOrderMark();
        }
        while (true) {
            number++;
            ByteArrayOutputStream line = new ByteArrayOutputStream();
            long length = utf16 == null ? readUtf8(line) : readUtf16(utf16, line);
            if (length < 0) {
                return null;
            }
            byte[] bytes = line.toByteArray();
            if (length > 0 && length == bytes.length && bytes[bytes.length - 1] == '\r') {
                length--;
            }
            if (length > maxBytes) {
                refuse("it is longer than the limit of " + maxBytes + " bytes");
                continue;
            }
            try {
                return UTF_8.newDecoder()
                        .decode(ByteBuffer.wrap(bytes, 0, (int) length))
                        .toString();
            } catch (CharacterCodingException e) {
                refuse("it is not UTF-8");
            }
        }
    }

    /** Looks no further than it must, since a script may wait for the answer to a very short first line. */
    private void readByteOrderMark() throws IOException {
        in.mark(MARK_BYTES);
        int first = in.read();
        if (first == 0xEF && in.read() == 0xBB && in.read() == 0xBF) {
            return;
        }
        boolean wide = (first == 0xFF && in.read() == 0xFE) || (first == 0xFE && in.read() == 0xFF);
        in.reset();
        if (wide) {
            utf16 = new InputStreamReader(in, UTF_16);
        }
    }

    /** Keeps a line up to just past the limit, and returns its whole length, or -1 if there is none. */
    private long readUtf8(ByteArrayOutputStream line) throws IOException {
        long length = 0;
        for (int b = in.read(); b != '\n'; b = in.read()) {
            if (b < 0) {
                return length == 0 ? -1 : length;
            }
            if (length++ <= maxBytes) {
                line.write(b);
            }
        }
        return length;
    }

    private long readUtf16(Reader reader, ByteArrayOutputStream line) throws IOException {
        StringBuilder text = new StringBuilder();
        int c = reader.read();
        if (c < 0) {
            return -1;
        }
        for (; c >= 0 && c != '\n'; c = reader.read()) {
            if (text.length() <= maxBytes + 1) {
                text.append((char) c);
            }
        }
        line.writeBytes(text.toString().getBytes(UTF_8));
        return line.size();
    }

    private void refuse(String reason) {
        refusals.accept("line " + number + " of the input was not sent: " + reason);
    }
}
