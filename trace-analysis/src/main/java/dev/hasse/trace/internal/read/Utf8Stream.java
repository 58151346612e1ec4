package dev.hasse.trace.internal.read;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** Text in a wide encoding, as UTF-8. */
final class Utf8Stream extends InputStream {
    private final Reader source;
    private final char[] chars = new char[8193];
    private ByteBuffer encoded = ByteBuffer.allocate(0);

    private Utf8Stream(Reader source) {
        this.source = source;
    }

    /** Undoes gzip, UTF-16 and UTF-32, which the first bytes give away. */
    static InputStream of(InputStream raw) throws IOException {
        PushbackInputStream in = new PushbackInputStream(raw, 4);
        int start = peek(in);
        if (start >>> 16 == 0x1F8B) {
            in = new PushbackInputStream(new GZIPInputStream(in, 1 << 16), 4);
            start = peek(in);
        }
        Charset wide = wideCharset(start);
        return wide == null ? in : new Utf8Stream(new InputStreamReader(in, wide));
    }

    private static int peek(PushbackInputStream in) throws IOException {
        byte[] start = in.readNBytes(4);
        in.unread(start);
        return ByteBuffer.wrap(new byte[] {' ', ' ', ' ', ' '}).put(start).getInt(0);
    }

    private static @Nullable Charset wideCharset(int start) {
        if (start == 0xFFFE0000) return Charset.forName("UTF-32LE");
        if (start == 0x0000FEFF) return Charset.forName("UTF-32BE");
        if (start >>> 16 == 0xFFFE || (start != 0 && (start & 0x00FF00FF) == 0)) return UTF_16LE;
        if (start >>> 16 == 0xFEFF || (start != 0 && (start & 0xFF00FF00) == 0)) return UTF_16BE;
        return null;
    }

    @Override
    public int read() throws IOException {
        return fill() ? encoded.get() & 0xFF : -1;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        if (!fill()) return -1;
        int count = Math.min(length, encoded.remaining());
        encoded.get(bytes, offset, count);
        return count;
    }

    private boolean fill() throws IOException {
        if (encoded.hasRemaining()) return true;
        int count = source.read(chars, 0, chars.length - 1);
        if (count < 0) return false;
        if (Character.isHighSurrogate(chars[count - 1]) && source.read(chars, count, 1) == 1) count++;
        encoded = UTF_8.encode(new String(chars, 0, count));
        return true;
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
