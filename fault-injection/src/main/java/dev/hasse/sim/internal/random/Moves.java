package dev.hasse.sim.internal.random;

import dev.hasse.sim.Fault;
import dev.hasse.sim.internal.schedule.SeededRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * The actions and faults of a run, with their weights. Each run leaves some out altogether (swarm testing), since an
 * unrelated one often hides a bug. Every run of a scenario must add the same moves in the same order, since a {@link
 * Step} names one by its place.
 */
public final class Moves {
    private final Profile profile;
    private final SeededRandom random;
    private final List<String> names = new ArrayList<>();
    private final List<Consumer<Choices>> moves = new ArrayList<>();
    private final List<Weighted> all = new ArrayList<>();
    private final List<Weighted> actions = new ArrayList<>();

    private record Weighted(double weight, Consumer<Draft> write) {}

    Moves(Profile profile, SeededRandom random) {
        this.profile = profile;
        this.random = random;
    }

    /** Adds a move, and returns its place. With a weight of 0, only a {@link #sequence} or shrinking uses it. */
    int add(String name, double weight, Consumer<Choices> play) {
        int move = moves.size();
        names.add(name);
        moves.add(play);
        sequence(weight, draft -> draft.add(move));
        return move;
    }

    /** Adds a move of the application that sends, which the targeted faults then use too. */
    public void action(String name, double weight, Consumer<Choices> play) {
        int move = add(name, weight, play);
        actions.add(new Weighted(weight, draft -> draft.add(move)));
    }

    /** Adds several steps that are drawn together, and shrunk one by one. */
    void sequence(double weight, Consumer<Draft> write) {
        all.add(new Weighted(weight, write));
    }

    /** Returns this run's weight for a move that half of the runs leave out, and all in which a fault is off. */
    double sometimes(double weight, Fault... needed) {
        double drawn = random.chance(0.5) ? weight * (random.chance(0.2) ? 4 : 1) : 0;
        return profile.allows(needed) ? drawn : 0;
    }

    void drawAny(Draft draft) {
        draw(all, draft);
    }

    void drawAction(Draft draft) {
        draw(actions, draft);
    }

    void play(int move, Choices choices) {
        moves.get(move).accept(choices);
    }

    List<String> names() {
        return names;
    }

    private static void draw(List<Weighted> choices, Draft draft) {
        double total = 0;
        for (Weighted choice : choices) {
            total += choice.weight();
        }
        double drawn = draft.random().fraction() * total;
        double upTo = 0;
        for (Weighted choice : choices) {
            upTo += choice.weight();
            if (drawn < upTo) {
                choice.write().accept(draft);
                return;
            }
        }
    }
}
