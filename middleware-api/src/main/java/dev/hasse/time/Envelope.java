package dev.hasse.time;

import dev.hasse.time.internal.ByteReader;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.EOFException;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.zip.CRC32C;

/** What surrounds a stored value: a letter for its kind, the version, the length, its complement, the body, a CRC32C. */
enum Envelope {
    TIME('T', "vector time"),
    EVENT('E', "event"),
    ABSTRACT_EVENT('A', "abstract event");

    private static final int VERSION = 1;
    private static final int MAX_BODY_BYTES = 256 << 20;
    private static final int FIRST_READ_BYTES = 8192;

    private final char letter;
    private final String noun;

    Envelope(char letter, String noun) {
        this.letter = letter;
        this.noun = noun;
    }

    void write(DataOutput out, Consumer<StampWriter> content) throws IOException {
        StampWriter writer = new StampWriter();
        content.accept(writer);
        byte[] body = writer.toByteArray();
        if (body.length > MAX_BODY_BYTES) {
            throw new IOException("cannot write this " + noun + ": it takes more than 256 MiB");
        }
        out.writeByte(letter);
        out.writeByte(VERSION);
        out.writeInt(body.length);
        out.writeInt(~body.length);
        out.write(body);
        out.writeInt(checksum(body));
    }

    <T> T read(DataInput in, Function<StampReader, T> content) throws IOException {
        try {
            ByteReader body = new ByteReader(readBody(in));
            T value = content.apply(new StampReader(body));
            body.expectEnd();
            return value;
        } catch (EOFException e) {
            throw new EOFException("cannot read the " + noun + ": the input ends too early");
        } catch (IllegalArgumentException e) {
            throw new IOException("cannot read the " + noun + ": " + e.getMessage(), e);
        }
    }

    private byte[] readBody(DataInput in) throws IOException {
        if (in.readUnsignedByte() != letter) {
            throw new IllegalArgumentException("the input holds something else");
        }
        int version = in.readUnsignedByte();
        if (version != VERSION) {
            throw new IllegalArgumentException(
                    "it has format version " + version + ", and this Hasse reads " + VERSION);
        }
        int length = in.readInt();
        if (in.readInt() != ~length || length < 0 || length > MAX_BODY_BYTES) {
            throw new IllegalArgumentException("its length is damaged");
        }
        // The buffer grows with what has really arrived, so a false length allocates next to nothing.
        byte[] body = new byte[0];
        while (body.length < length) {
            int filled = body.length;
            body = Arrays.copyOf(body, Math.min(length, Math.max(FIRST_READ_BYTES, 2 * filled)));
            in.readFully(body, filled, body.length - filled);
        }
        if (in.readInt() != checksum(body)) {
            throw new IllegalArgumentException("its checksum does not match");
        }
        return body;
    }

    private static int checksum(byte[] body) {
        CRC32C crc = new CRC32C();
        crc.update(body);
        return (int) crc.getValue();
    }
}
