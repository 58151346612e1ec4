package dev.hasse.sim.planted;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.Reset;
import dev.hasse.StateTransfer;
import dev.hasse.causal.CausalGroup;
import dev.hasse.time.Event;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** A service whose messages are words, and whose snapshot is lines of words. */
abstract class TextService implements GroupListener, StateTransfer {
    Group group;

    static <S extends TextService> S start(S service, CausalGroup.Builder member) {
        service.group = member.stateTransfer(service).build();
        var unused = service.group.joinAsync(service);
        return service;
    }

    abstract List<String> save();

    abstract void load(List<String[]> lines);

    Event send(String text) {
        return group.multicast(text.getBytes(UTF_8));
    }

    @Override
    public void onReset(Reset reset) {
        reset.undelivered().forEach(lost -> send(lost.text()));
    }

    @Override
    public Snapshot snapshot() {
        byte[] state = String.join("\n", save()).getBytes(UTF_8);
        return out -> out.write(state);
    }

    @Override
    public void restore(InputStream in) throws IOException {
        load(new String(in.readAllBytes(), UTF_8)
                .lines()
                .map(TextService::words)
                .toList());
    }

    static String[] words(String text) {
        return text.split(" ", -1);
    }
}
