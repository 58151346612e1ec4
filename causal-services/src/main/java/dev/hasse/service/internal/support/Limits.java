package dev.hasse.service.internal.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** The limits that docs/services.md states. */
public final class Limits {
    public static final int NAME_BYTES = 255;
    public static final int HEADERS = 256;
    public static final int HEADER_BYTES = 64 << 10;
    public static final int BLOCK_WRITES = 100_000;
    public static final int SECTIONS = 1024;
    public static final int KEPT_MESSAGES = 1_000_000;
    public static final long KEPT_BYTES = 256L << 20;
    public static final int CURSOR_CHARS = 1 << 20;
    public static final int CURSOR_EVENTS = 4096;

    /** The answers that subscribers may write while their member cannot send. */
    public static final long HELD_BYTES = 64L << 20;

    /** Kept free in every message, for the original id that a resend adds. */
    public static final int RESEND_BYTES = 32;

    private Limits() {}

    /** Returns the name's bytes. */
    public static byte[] checkName(String what, String name) {
        boolean valid = requireNonNull(name, what).length() <= NAME_BYTES && !name.isBlank() && isWellFormed(name);
        for (int i = 0; valid && i < name.length(); i++) {
            valid = !Character.isISOControl(name.charAt(i));
        }
        byte[] bytes = valid ? name.getBytes(UTF_8) : null;
        if (bytes == null || bytes.length > NAME_BYTES) {
            throw new IllegalArgumentException(what + " must have 1 to " + NAME_BYTES
                    + " bytes of UTF-8, not be blank, and hold no control characters");
        }
        return bytes;
    }

    /** Returns a sorted, unmodifiable copy. */
    public static Map<String, String> checkHeaders(Map<String, String> headers) {
        if (requireNonNull(headers, "headers").size() > HEADERS) {
            throw new IllegalArgumentException(
                    "a message may have " + HEADERS + " headers, but this one has " + headers.size());
        }
        Map<String, String> copy = new TreeMap<>();
        long bytes = 0;
        for (Map.Entry<String, String> header : headers.entrySet()) {
            bytes += checkName("a header's key", header.getKey()).length;
            String value = requireNonNull(header.getValue(), "a header's value");
            if (!isWellFormed(value)) {
                throw new IllegalArgumentException("the header " + header.getKey() + " holds half of a surrogate pair");
            }
            bytes += value.getBytes(UTF_8).length;
            copy.put(header.getKey(), value);
        }
        if (bytes > HEADER_BYTES) {
            throw new IllegalArgumentException(
                    "a message's headers may have " + HEADER_BYTES + " bytes in all, but these have " + bytes);
        }
        return Collections.unmodifiableMap(copy);
    }

    /** Tells whether the text survives UTF-8, which has no bytes for half of a surrogate pair. */
    static boolean isWellFormed(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i))) {
                return UTF_8.newEncoder().canEncode(text);
            }
        }
        return true;
    }
}
