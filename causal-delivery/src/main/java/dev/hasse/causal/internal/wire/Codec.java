package dev.hasse.causal.internal.wire;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import dev.hasse.causal.internal.event.Batch;
import dev.hasse.causal.internal.support.InvariantViolation;
import dev.hasse.causal.internal.support.Malformed;
import dev.hasse.causal.internal.wire.proto.Wire;
import dev.hasse.time.MemberId;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Turns frames into bytes and back. Batches are handled in place, by {@link BatchCodec}. */
public final class Codec {
    public static final int VERSION = 1;

    static final int LENGTH_DELIMITED = 2;
    private static final int LINEAGE_TAG = Wire.Frame.LINEAGE_FIELD_NUMBER << 3 | 1;
    private static final int SENDER_TAG = Wire.Frame.SENDER_FIELD_NUMBER << 3 | LENGTH_DELIMITED;
    private static final int LIMIT_TAG = Wire.Frame.BATCH_LIMIT_FIELD_NUMBER << 3;
    private static final int BATCH_TAG = Wire.Frame.BATCH_FIELD_NUMBER << 3 | LENGTH_DELIMITED;

    /** Parsed control frames take many times their size in objects, so they have a limit of their own. */
    private static final int CONTROL_BYTES = 4 << 20;

    private Codec() {}

    public static byte[] encode(Wire.Frame frame) {
        return encode(frame, 0);
    }

    /** Wraps a batch as it stands, on behalf of the member that {@code header} names. */
    public static byte[] relay(Wire.Frame.Builder header, Batch batch, int limit) {
        int length = batch.body.length();
        int prefix = 1 + CodedOutputStream.computeUInt32SizeNoTag(length);
        byte[] bytes =
                encode(header.setBatchLimit(limit == batch.count() ? 0 : limit).build(), prefix + length);
        try {
            CodedOutputStream out =
                    CodedOutputStream.newInstance(bytes, bytes.length - prefix - length, prefix + length);
            out.writeUInt32NoTag(BATCH_TAG);
            out.writeUInt32NoTag(length);
            out.writeRawBytes(batch.frame, batch.body.offset(), length);
        } catch (IOException e) {
            throw wrongSize(e);
        }
        return bytes;
    }

    /** Checks the structure of a frame; the contents of a control frame are checked by whoever reads them. */
    public static Incoming decode(byte[] bytes) {
        Malformed.unless(bytes.length > 0, "an empty frame");
        if (bytes[0] != VERSION) {
            throw new Malformed("wire version " + (bytes[0] & 0xff) + ", but this member speaks version " + VERSION);
        }
        try {
            Incoming.Events events = decodeEvents(bytes);
            if (events != null) {
                return events;
            }
            Malformed.unless(bytes.length <= CONTROL_BYTES, "an oversized control frame");
            Wire.Frame frame = Wire.Frame.parser().parseFrom(bytes, 1, bytes.length - 1);
            return switch (frame.getBodyCase()) {
                case FRAGMENT -> new Incoming.Piece(frame.getFragment());
                case MARK -> new Incoming.Mark(frame.getMark());
                case MARK_ACK -> new Incoming.MarkAck(frame.getMarkAck());
                default -> new Incoming.Control(frame.getLineage(), Ids.member(frame.getSender()), frame);
            };
        } catch (IOException e) {
            throw new Malformed("not a frame: " + e.getMessage());
        }
    }

    /** Decodes a frame that must hold a batch. */
    public static Batch decodeBatch(byte[] bytes) {
        if (decode(bytes) instanceof Incoming.Events events) {
            return events.batch();
        }
        throw new Malformed("not a batch");
    }

    private static Incoming.@Nullable Events decodeEvents(byte[] bytes) throws IOException {
        CodedInputStream in = CodedInputStream.newInstance(bytes);
        in.skipRawBytes(1);
        long lineage = 0;
        int limit = 0;
        Batch.Slice sender = null;
        Batch.Slice body = null;
        for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
            switch (tag) {
                case LINEAGE_TAG -> lineage = in.readFixed64();
                case SENDER_TAG -> sender = slice(in);
                case LIMIT_TAG -> limit = in.readUInt32();
                case BATCH_TAG -> body = slice(in);
                default -> Malformed.unless(in.skipField(tag), "a stray end of group");
            }
        }
        if (body == null) {
            return null;
        }
        Batch batch = BatchCodec.decode(bytes, body);
        Malformed.unless(limit >= 0 && limit <= batch.count(), "a limit beyond the batch");
        return new Incoming.Events(
                lineage,
                sender == null ? batch.origin : member(bytes, sender),
                batch,
                limit == 0 ? batch.count() : limit);
    }

    static MemberId member(byte[] bytes, Batch.Slice slice) throws IOException {
        return Ids.member(Wire.Member.parser().parseFrom(bytes, slice.offset(), slice.length()));
    }

    /** Steps over a length-delimited field, in a stream that began at the start of its array. */
    static Batch.Slice slice(CodedInputStream in) throws IOException {
        int length = in.readRawVarint32();
        int offset = in.getTotalBytesRead();
        in.skipRawBytes(length);
        return new Batch.Slice(offset, length);
    }

    static InvariantViolation wrongSize(IOException cause) {
        return new InvariantViolation("a frame does not have the size computed for it: " + cause);
    }

    private static byte[] encode(Wire.Frame frame, int spareBytes) {
        int size = frame.getSerializedSize();
        byte[] bytes = new byte[1 + size + spareBytes];
        bytes[0] = VERSION;
        try {
            frame.writeTo(CodedOutputStream.newInstance(bytes, 1, size));
        } catch (IOException e) {
            throw wrongSize(e);
        }
        return bytes;
    }
}
