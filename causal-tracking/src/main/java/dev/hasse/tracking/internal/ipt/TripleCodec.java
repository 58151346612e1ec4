package dev.hasse.tracking.internal.ipt;

import dev.hasse.time.MemberId;
import dev.hasse.time.internal.ByteReader;
import dev.hasse.time.internal.ByteWriter;
import dev.hasse.tracking.PredecessorTracker.Protocol;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.zip.CRC32;

/**
 * The carried bytes: version and protocol in one byte, the triples, and a CRC32C. The checksum also covers the process
 * list, the sender and the receiver, which so cost no bytes. Thread-safe.
 */
public final class TripleCodec {
    private static final int VERSION = 1;

    private final Protocol protocol;
    private final int processes;
    private final int listFingerprint;

    public TripleCodec(Protocol protocol, List<MemberId> processes) {
        this.protocol = protocol;
        this.processes = processes.size();
        ByteWriter list = new ByteWriter();
        processes.forEach(list::member);
        CRC32 crc = new CRC32();
        crc.update(list.toByteArray());
        listFingerprint = (int) crc.getValue();
    }

    /** Encodes triples that ascend by process. */
    public byte[] encode(int sender, int receiver, List<Triple> triples) {
        ByteWriter out = new ByteWriter();
        out.octet(VERSION << 4 | number());
        int next = 0;
        for (Triple triple : triples) {
            out.number(2L * (triple.process() - next) + (triple.immediate() ? 1 : 0));
            out.number(triple.count());
            for (byte bits : Arrays.copyOf(triple.knownBy().toByteArray(), columnBytes())) {
                out.octet(bits);
            }
            next = triple.process() + 1;
        }
        out.checksum(context(sender, receiver));
        return out.toByteArray();
    }

    /** Decodes what that sender made for that receiver, or throws {@link IllegalArgumentException} with the reason. */
    public List<Triple> decode(int sender, int receiver, byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        checkHeader(in.octet());
        if (!in.takeChecksum(context(sender, receiver))) {
            throw new IllegalArgumentException(
                    "it is damaged, or was made with another process list (order counts), sender or receiver");
        }
        List<Triple> triples = new ArrayList<>();
        int next = 0;
        while (!in.atEnd()) {
            int gapAndFlag = in.numberUpTo(2 * (processes - next) - 1);
            Triple triple = new Triple(next + gapAndFlag / 2, in.number(), gapAndFlag % 2 == 1, column(in));
            if (triple.immediate() && triple.count() == 0) {
                throw new IllegalArgumentException("it names an event numbered 0");
            }
            triples.add(triple);
            next = triple.process() + 1;
        }
        return triples;
    }

    private void checkHeader(int header) {
        if (header >> 4 != VERSION) {
            throw new IllegalArgumentException(
                    "it has format version " + (header >> 4) + ", and this Hasse reads " + VERSION);
        }
        if ((header & 0xf) != number()) {
            throw new IllegalArgumentException("it is for protocol IPT" + (header & 0xf) + ", not " + protocol);
        }
    }

    private BitSet column(ByteReader in) {
        byte[] bits = new byte[columnBytes()];
        for (int i = 0; i < bits.length; i++) {
            bits[i] = (byte) in.octet();
        }
        BitSet column = BitSet.valueOf(bits);
        if (column.length() > processes) {
            throw new IllegalArgumentException("it names a process beyond the list");
        }
        return column;
    }

    private int columnBytes() {
        return protocol == Protocol.IPT3 ? (processes + 7) / 8 : 0;
    }

    private int number() {
        return switch (protocol) {
            case IPT1 -> 1;
            case IPT2 -> 2;
            case IPT3 -> 3;
        };
    }

    private byte[] context(int sender, int receiver) {
        // IPT1 leaves nothing out, so its bytes are right for whoever gets them.
        return ByteBuffer.allocate(8)
                .putInt(listFingerprint)
                .putShort((short) sender)
                .putShort((short) (protocol == Protocol.IPT1 ? 0 : receiver))
                .array();
    }
}
