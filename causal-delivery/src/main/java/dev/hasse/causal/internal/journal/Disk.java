package dev.hasse.causal.internal.journal;

import java.io.Closeable;

/** A locked data directory. */
public interface Disk extends Closeable {}
