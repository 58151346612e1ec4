package dev.hasse.sim.planted;

import dev.hasse.Message;
import dev.hasse.sim.Exploration;
import java.util.List;

/** Two counters. With the bug, the second was added later and never got into the snapshot. */
final class Stock extends TextService {
    private final boolean buggy;
    private int received;
    private int reserved;

    private Stock(boolean buggy) {
        this.buggy = buggy;
    }

    static Exploration<Stock> exploration(boolean buggy) {
        return Exploration.of(member -> start(new Stock(buggy), member))
                .action("receive", (stock, random) -> stock.send("receive " + random.nextInt(1, 10)))
                .action("reserve", (stock, random) -> stock.send("reserve " + random.nextInt(1, 10)))
                .converges(stock -> stock.received + " received, " + stock.reserved + " reserved");
    }

    @Override
    public void onMessage(Message message) {
        apply(words(message.text()));
    }

    private void apply(String[] words) {
        if (words[0].equals("receive")) {
            received += Integer.parseInt(words[1]);
        } else {
            reserved += Integer.parseInt(words[1]);
        }
    }

    @Override
    List<String> save() {
        return buggy ? List.of("receive " + received) : List.of("receive " + received, "reserve " + reserved);
    }

    @Override
    void load(List<String[]> lines) {
        received = 0;
        reserved = 0;
        lines.forEach(this::apply);
    }
}
