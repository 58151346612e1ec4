package dev.hasse.causal.internal.runtime;

import dev.hasse.Group;

/** Puts a member together on its platform. */
public final class Groups {
    private Groups() {}

    public static Group open(Settings settings) {
        if (settings.transport() instanceof PlatformProvider provider) {
            return provider.assemble(settings, GroupMember::new);
        }
        return new GroupMember(settings, new SystemPlatform(settings));
    }
}
