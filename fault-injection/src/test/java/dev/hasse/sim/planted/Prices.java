package dev.hasse.sim.planted;

import dev.hasse.Message;
import dev.hasse.sim.Exploration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A last-writer-wins map, ordered by Lamport clocks. */
final class Prices extends TextService {
    enum Rule {
        CORRECT,
        LAST_DELIVERED_WINS,
        /** Of two writes with one version, the first to arrive stays. */
        WRONG_TIE_BREAK
    }

    private record Price(int cents, long version) {}

    private final Rule rule;
    private final Map<String, Price> prices = new TreeMap<>();
    private long clock;

    private Prices(Rule rule) {
        this.rule = rule;
    }

    static Exploration<Prices> exploration(Rule rule) {
        return Exploration.of(member -> start(new Prices(rule), member))
                .action("set", (shop, random) -> shop.set("item" + random.nextInt(8), random.nextInt(100)))
                .converges(shop -> shop.prices);
    }

    private void set(String item, int cents) {
        send(item + " " + cents + " " + ++clock);
    }

    @Override
    public void onMessage(Message message) {
        apply(words(message.text()));
    }

    private void apply(String[] words) {
        Price offered = new Price(Integer.parseInt(words[1]), Long.parseLong(words[2]));
        clock = Math.max(clock, offered.version());
        prices.merge(words[0], offered, (old, next) -> wins(next, old) ? next : old);
    }

    private boolean wins(Price next, Price old) {
        return switch (rule) {
            case LAST_DELIVERED_WINS -> true;
            case WRONG_TIE_BREAK -> next.version() > old.version();
            case CORRECT ->
                next.version() == old.version() ? next.cents() > old.cents() : next.version() > old.version();
        };
    }

    @Override
    List<String> save() {
        return prices.entrySet().stream()
                .map(entry -> entry.getKey() + " " + entry.getValue().cents() + " "
                        + entry.getValue().version())
                .toList();
    }

    @Override
    void load(List<String[]> lines) {
        prices.clear();
        lines.forEach(this::apply);
    }
}
