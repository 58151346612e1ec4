package dev.hasse.system;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.Message;
import dev.hasse.Reset;
import dev.hasse.StateTransfer;
import dev.hasse.causal.CausalGroup;
import dev.hasse.netty.NettyTransport;
import dev.hasse.time.Event;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** An application whose state is the lines that it has been handed. */
final class Diary implements GroupListener, StateTransfer {
    final List<String> lines = new CopyOnWriteArrayList<>();
    final List<String> replayed = new CopyOnWriteArrayList<>();
    final List<String> fresh = new CopyOnWriteArrayList<>();
    final List<Reset> resets = new CopyOnWriteArrayList<>();
    Group group;

    static CausalGroup.Builder builder(String name, Diary... seeds) {
        String[] addresses = new String[seeds.length];
        for (int i = 0; i < seeds.length; i++)
            addresses[i] = seeds[i].group.status().address();
        return CausalGroup.builder("diary")
                .memberName(name)
                .transport(NettyTransport.builder().listen("127.0.0.1:0").build())
                .seeds(addresses)
                .mayFound(seeds.length == 0)
                .closeTimeout(Duration.ofSeconds(4));
    }

    Diary join(CausalGroup.Builder builder) {
        group = builder.build();
        group.join(this);
        return this;
    }

    Event write(String line) {
        return group.multicast(line.getBytes(UTF_8));
    }

    @Override
    public void onMessage(Message message) {
        (message.replayed() ? replayed : fresh).add(message.text());
        lines.add(message.text());
    }

    @Override
    public void onReset(Reset reset) {
        resets.add(reset);
    }

    @Override
    public Snapshot snapshot() {
        byte[] bytes = String.join("\n", lines).getBytes(UTF_8);
        return out -> out.write(bytes);
    }

    @Override
    public void restore(InputStream in) throws IOException {
        lines.clear();
        lines.addAll(new String(in.readAllBytes(), UTF_8).lines().toList());
    }
}
