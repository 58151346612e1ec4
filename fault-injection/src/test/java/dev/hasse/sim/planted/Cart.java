package dev.hasse.sim.planted;

import dev.hasse.Message;
import dev.hasse.sim.Exploration;
import dev.hasse.time.EventId;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;

/** A set in which an add beats a concurrent remove. With the bug, a remove also takes the adds that it never saw. */
final class Cart extends TextService {
    private final boolean buggy;
    private final Map<EventId, String> adds = new TreeMap<>();

    private Cart(boolean buggy) {
        this.buggy = buggy;
    }

    static Exploration<Cart> exploration(boolean buggy) {
        return Exploration.of(member -> start(new Cart(buggy), member))
                .action("add", (cart, random) -> cart.send("add item" + random.nextInt(5)))
                .action("remove", (cart, random) -> cart.send("remove item" + random.nextInt(5)))
                .converges(cart -> new TreeSet<>(cart.adds.values()));
    }

    @Override
    public void onMessage(Message message) {
        String[] words = words(message.text());
        if (words[0].equals("add")) {
            adds.put(message.event().id(), words[1]);
        } else {
            adds.entrySet()
                    .removeIf(add -> add.getValue().equals(words[1])
                            && (buggy || message.event().follows(add.getKey())));
        }
    }

    @Override
    List<String> save() {
        return adds.entrySet().stream()
                .map(add -> add.getKey() + " " + add.getValue())
                .toList();
    }

    @Override
    void load(List<String[]> lines) {
        adds.clear();
        lines.forEach(words -> adds.put(EventId.parse(words[0]), words[1]));
    }
}
