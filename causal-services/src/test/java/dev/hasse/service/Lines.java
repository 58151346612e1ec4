package dev.hasse.service;

import dev.hasse.StateTransfer;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** A section that is a list of texts. */
class Lines implements StateTransfer {
    final List<String> lines = new ArrayList<>();

    @Override
    public Snapshot snapshot() {
        List<String> copy = List.copyOf(lines);
        return stream -> {
            try (DataOutputStream out = new DataOutputStream(stream)) {
                out.writeInt(copy.size());
                for (String line : copy) {
                    out.writeUTF(line);
                }
            }
        };
    }

    @Override
    public void restore(InputStream stream) throws IOException {
        lines.clear();
        try (DataInputStream in = new DataInputStream(stream)) {
            for (int left = in.readInt(); left > 0; left--) {
                lines.add(in.readUTF());
            }
        }
    }
}
