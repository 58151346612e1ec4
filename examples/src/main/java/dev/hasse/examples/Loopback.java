package dev.hasse.examples;

import dev.hasse.Group;
import dev.hasse.causal.CausalGroup;
import dev.hasse.netty.NettyTransport;

/** Puts the members of an example into one process, on free ports. In production each has a process of its own. */
final class Loopback {
    private Loopback() {}

    /** Returns the settings for a member that joins through the seeds, or founds the group if there are none. */
    static CausalGroup.Builder member(String name, Group... seeds) {
        String[] addresses = new String[seeds.length];
        for (int i = 0; i < seeds.length; i++) {
            addresses[i] = seeds[i].status().address();
        }
        return CausalGroup.builder("example")
                .memberName(name)
                .transport(NettyTransport.builder().listen("127.0.0.1:0").build())
                .seeds(addresses);
    }
}
