package dev.hasse.tracking.internal.trace;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Base64;
import java.util.Map;

/** Turns a payload into a field, without loss. */
public final class Payloads {
    private static final int MAX_BYTES = 8 << 20;

    private Payloads() {}

    /** Adds {@code payload} for readable UTF-8, {@code payloadBase64} for anything else, or {@code payloadOmitted}. */
    public static void describe(ByteBuffer payload, Map<String, String> fields) {
        if (payload.remaining() > MAX_BYTES) {
            fields.put("payloadOmitted", "over 8 MiB");
        } else if (isReadable(payload.duplicate())) {
            fields.put("payload", UTF_8.decode(payload).toString());
        } else {
            fields.put(
                    "payloadBase64",
                    ISO_8859_1.decode(Base64.getEncoder().encode(payload)).toString());
        }
    }

    private static boolean isReadable(ByteBuffer payload) {
        try {
            return UTF_8.newDecoder()
                    .decode(payload)
                    .chars()
                    .noneMatch(c -> Character.isISOControl(c) && c != '\n' && c != '\r' && c != '\t');
        } catch (CharacterCodingException e) {
            return false;
        }
    }
}
