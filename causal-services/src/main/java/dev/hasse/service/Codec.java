package dev.hasse.service;

import static java.util.Objects.requireNonNull;

import dev.hasse.service.internal.support.Codecs;
import java.io.IOException;
import java.util.function.Function;

/**
 * Turns values into bytes and back. It must be thread-safe, and neither takes nor returns null. Keys and elements are
 * equal when their bytes are, so their codec must always give equal values the same bytes.
 */
public interface Codec<T> {
    /** Returns a codec for text. It refuses malformed UTF-8 and halves of surrogate pairs, and replaces nothing. */
    static Codec<String> utf8() {
        return Codecs.UTF_8_TEXT;
    }

    /** Returns a codec that leaves bytes as they are. The replica copies them, so arrays are never shared. */
    static Codec<byte[]> bytes() {
        return Codecs.BYTES;
    }

    /** Returns a codec for numbers, as eight bytes with the highest first. */
    static Codec<Long> int64() {
        return Codecs.INT64;
    }

    /** Makes a codec of two functions, such as {@code Codec.of(Order::toByteArray, Order::parseFrom)}. */
    static <T> Codec<T> of(Function<? super T, byte[]> encoder, Decoder<? extends T> decoder) {
        requireNonNull(encoder, "encoder");
        requireNonNull(decoder, "decoder");
        return new Codec<>() {
            @Override
            public byte[] encode(T value) {
                return encoder.apply(value);
            }

            @Override
            public T decode(byte[] bytes) throws IOException {
                return decoder.decode(bytes);
            }
        };
    }

    /** Returns the value's bytes. What it throws reaches the writer, and nothing is sent. */
    byte[] encode(T value);

    /** Returns the value of these bytes, which it may keep. */
    T decode(byte[] bytes) throws IOException;

    /** The reading half of a codec. */
    @FunctionalInterface
    interface Decoder<T> {
        /** Returns the value of these bytes. */
        T decode(byte[] bytes) throws IOException;
    }
}
