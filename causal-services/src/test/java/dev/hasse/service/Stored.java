package dev.hasse.service;

import dev.hasse.StateTransfer;
import java.io.IOException;
import java.io.InputStream;

/** The state of a bare member, through which a test takes a replica's snapshot or gives it one. */
final class Stored implements StateTransfer {
    byte[] bytes;

    Stored(byte[] bytes) {
        this.bytes = bytes;
    }

    @Override
    public Snapshot snapshot() {
        return out -> out.write(bytes);
    }

    @Override
    public void restore(InputStream in) throws IOException {
        bytes = in.readAllBytes();
    }
}
