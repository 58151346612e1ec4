package dev.hasse.causal.internal.runtime;

import dev.hasse.Group;

/** Puts a member together on its platform. */
public final class Groups {
    private Groups() {}

    @SuppressWarnings("DoNotCallSuggester")
    public static Group open(Settings settings) {
        throw new UnsupportedOperationException("the runtime is not built yet");
    }
}
