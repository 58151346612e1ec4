package dev.hasse.sim.internal.check;

import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** The true history of a run, built from what each member's {@link Witness} sees. It keeps the first violation. */
public final class Checker {
    final List<Life> lives = new ArrayList<>();
    final Snapshots snapshots = new Snapshots(this);

    /** False once a member's past is only known from below, after a restart with no state to show where it resumed. */
    boolean exact = true;

    private final Map<MemberId, Life> byId = new HashMap<>();
    private final Map<String, Cut> tokens = new HashMap<>();
    private final LongSupplier clock;
    private final Consumer<Violation> onViolation;
    private @Nullable Violation violation;
    private long events;
    private long deliveries;
    private long removals;

    public Checker(LongSupplier clock, Consumer<Violation> onViolation) {
        this.clock = clock;
        this.onViolation = onViolation;
    }

    /** Starts watching one process. */
    public Witness witness(boolean durable, boolean keepsState) {
        return new Witness(this, durable, keepsState);
    }

    public @Nullable Violation violation() {
        return violation;
    }

    public void report(Violation found) {
        if (violation == null) {
            violation = found;
            onViolation.accept(found);
        }
    }

    /** Returns what the members that stayed still lack, or null if they agree. */
    public @Nullable Violation disagreement(List<Witness> stayed) {
        return Agreement.check(this, stayed.stream().map(Witness::life).toList());
    }

    public long events() {
        return events;
    }

    public long deliveries() {
        return deliveries;
    }

    public long removals() {
        return removals;
    }

    public int incarnations() {
        return lives.size();
    }

    void fail(Promise promise, String what, List<String> evidence) {
        report(new Violation(promise, what, evidence));
    }

    String now(String happening) {
        return Words.time(clock.getAsLong()) + "  " + happening;
    }

    void countDelivery() {
        deliveries++;
    }

    void countRemoval() {
        removals++;
    }

    Map<String, Cut> tokens() {
        return tokens;
    }

    Life life(MemberId id) {
        return byId.computeIfAbsent(id, key -> {
            Life life = new Life(key, lives.size());
            lives.add(life);
            return life;
        });
    }

    @Nullable
    Life findLife(MemberId id) {
        return byId.get(id);
    }

    @Nullable
    Fact find(EventId id) {
        Life life = byId.get(id.member());
        boolean exists = life != null && id.sequence() >= 1 && id.sequence() <= life.events.size();
        return life != null && exists ? life.event((int) id.sequence()) : null;
    }

    /** Appends an event to its member's stream, after everything in that member's past. */
    @Nullable
    Fact append(EventId id, Fact.Body body) {
        Life life = life(id.member());
        if (life.unsure && !resume(life, id.sequence() - 1)) {
            return null;
        }
        if (id.sequence() != life.events.size() + 1) {
            fail(Promise.EXACT_TIME, life + " numbered its event " + (life.events.size() + 1) + " as " + id, List.of());
            return null;
        }
        Cut time = life.past();
        List<Fact> predecessors = maximal(time);
        time.raise(life.index, life.events.size() + 1);
        Fact fact = new Fact(life, life.events.size() + 1, time, predecessors, events++, clock.getAsLong(), body);
        life.events.add(fact);
        return fact;
    }

    /** Returns the earliest message for a member that lies within one cut and beyond another. */
    @Nullable
    Fact firstMissing(Life member, Cut has, Cut needed, @Nullable Fact except) {
        Fact first = null;
        for (int index = 0; index < needed.size(); index++) {
            int through = needed.get(index);
            for (int sequence = has.get(index) + 1; sequence <= through; sequence++) {
                Fact fact = lives.get(index).event(sequence);
                if (fact.isMessageFor(member) && !fact.equals(except)) {
                    first = first == null || fact.rank < first.rank ? fact : first;
                    break;
                }
            }
        }
        return first;
    }

    static long checksum(ByteBuffer payload) {
        CRC32C crc = new CRC32C();
        crc.update(payload.duplicate());
        return (long) payload.remaining() << 32 | crc.getValue();
    }

    /** Forgets the provisional events that a crash took, unless one of them was promised to last. */
    private boolean resume(Life life, long survivors) {
        if (survivors < life.firm) {
            Fact lost = life.event((int) Math.max(survivors, 0) + 1);
            fail(
                    Promise.DURABILITY,
                    life + " restarted and used the id " + lost.id() + " again, though it was durable or had been seen",
                    List.of(lost.story()));
            return false;
        }
        if (survivors < life.events.size()) {
            life.events.subList((int) survivors, life.events.size()).clear();
            life.answers.values().removeIf(last -> last > survivors);
            tokens.values().removeIf(token -> token.get(life.index) > survivors);
        }
        life.unsure = false;
        return true;
    }

    private List<Fact> maximal(Cut past) {
        List<Fact> latest = new ArrayList<>();
        for (int index = 0; index < past.size(); index++) {
            if (past.get(index) > 0) {
                latest.add(lives.get(index).event(past.get(index)));
            }
        }
        latest.sort(Comparator.comparingLong(fact -> -fact.rank));
        List<Fact> maximal = new ArrayList<>();
        Cut below = new Cut();
        for (Fact fact : latest) {
            if (!below.covers(fact)) {
                maximal.add(fact);
                below.absorb(fact.time);
            }
        }
        return maximal;
    }
}
