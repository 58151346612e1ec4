package dev.hasse.sim.planted;

import dev.hasse.BackpressureException;
import dev.hasse.Message;
import dev.hasse.Reset;
import dev.hasse.sim.Exploration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The member that took an order bills it. With the bug, it tries to do so again when a restart replays the order. */
final class Billing extends TextService {
    private final boolean buggy;

    /** A set, since an order that was handled just before a crash can arrive again as new, and is then billed twice. */
    private final Set<String> billed = new TreeSet<>();

    private Billing(boolean buggy) {
        this.buggy = buggy;
    }

    static Exploration<Billing> exploration(boolean buggy) {
        return Exploration.of(member -> start(new Billing(buggy), member))
                .action("order", (billing, random) -> billing.send("order"))
                .converges(billing -> billing.billed);
    }

    @Override
    public void onMessage(Message message) {
        String[] words = words(message.text());
        if (words[0].equals("bill")) {
            billed.add(words[1]);
        } else if (message.sender().equals(group.self()) && (buggy || !message.replayed())) {
            bill("bill " + message.event().id());
        }
    }

    /** A listener that threw at the retention limit would meet the same order and the same limit at every restart. */
    private void bill(String bill) {
        try {
            send(bill);
        } catch (BackpressureException full) {
            var unused = group.submit(() -> send(bill));
        }
    }

    /** An order that is sent again is a new one, and gets a new bill. */
    @Override
    public void onReset(Reset reset) {
        reset.undelivered().stream().filter(lost -> lost.text().equals("order")).forEach(lost -> send("order"));
    }

    @Override
    List<String> save() {
        return List.copyOf(billed);
    }

    @Override
    void load(List<String[]> lines) {
        billed.clear();
        lines.forEach(words -> billed.add(words[0]));
    }
}
