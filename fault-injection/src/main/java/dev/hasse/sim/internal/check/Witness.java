package dev.hasse.sim.internal.check;

import dev.hasse.Message;
import dev.hasse.Reset;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Is told what one process's application does and sees, and checks each step against the true history. */
public final class Witness {
    private final Checker checker;
    private final boolean durable;
    private final boolean keepsState;
    private final Resets resets;
    private final Set<MemberId> departed = new HashSet<>();
    private Stability stability;
    private @Nullable Life life;
    private List<MemberId> view = List.of();
    private boolean joined;
    private boolean restarted;
    private boolean replaying;
    private boolean sentInCallback;

    Witness(Checker checker, boolean durable, boolean keepsState) {
        this.checker = checker;
        this.durable = durable;
        this.keepsState = keepsState;
        this.resets = new Resets(checker);
        this.stability = new Stability(checker);
    }

    public @Nullable MemberId self() {
        return life == null ? null : life.id;
    }

    public void founded(MemberId self) {
        Cut inherited = new Cut();
        if (life != null && life.history != null) {
            inherited.absorb(life.held());
            inherited.absorb(life.history.inherited());
        }
        Life founder = begin(self, false);
        founder.history = new Life.History(self, inherited);
        founder.admission = null;
        founder.start = new Cut();
        founder.seen = new Cut();
    }

    public void sponsored(MemberId self) {
        if (begin(self, false).history == null) {
            checker.fail(Promise.INTEGRITY, self + " joined, but no sponsor captured its state for it", List.of());
        }
    }

    public void recovered(MemberId self) {
        Life resumed = begin(self, true);
        if (resumed.history == null) {
            resumed.history = new Life.History(self, new Cut());
        }
        resumed.seenBefore.absorb(resumed.seen);
        resumed.seen = resumed.start.copy();
        resumed.unsure = true;
        checker.exact &= keepsState;
    }

    /** The application has been told that it is a member, so from now on it must be told if that ends. */
    public void joined() {
        joined = true;
    }

    public void sent(Event event, ByteBuffer payload, @Nullable Set<MemberId> destinations) {
        Life sender = life();
        sentInCallback = true;
        joined = true;
        if (!event.id().member().equals(sender.id)) {
            checker.fail(Promise.CONTRACT, sender + " sent a message as " + event.id(), List.of());
            return;
        }
        Set<MemberId> audience = null;
        if (destinations != null) {
            audience = new HashSet<>(destinations);
            audience.add(sender.id);
        }
        Fact fact = checker.append(
                event.id(), new Fact.Body(true, Words.payload(payload), Checker.checksum(payload), audience));
        if (fact != null) {
            Stamps.check(checker, sender, fact, event);
        }
    }

    public void membershipStamped(EventId id, boolean admission, MemberId subject) {
        Fact fact = checker.append(id, new Fact.Body(false, (admission ? "admit " : "remove ") + subject, 0, null));
        if (admission) {
            checker.life(subject).admission = fact;
        } else {
            checker.life(subject).removed = true;
            checker.countRemoval();
        }
    }

    public void membershipHanded(EventId id) {
        Fact fact = checker.find(id);
        if (fact == null || fact.body.message()) {
            checker.fail(Promise.INTEGRITY, life() + " took " + id + " for an admission or removal", List.of());
        } else {
            hand(fact);
        }
    }

    public void captured(MemberId newcomerId) {
        Life sponsor = life();
        Life newcomer = checker.life(newcomerId);
        Fact admission = newcomer.admission;
        if (admission == null || admission.owner.index != sponsor.index) {
            // Another sponsor has admitted the same id since; the newcomer can take only one of them.
            return;
        }
        hand(admission);
        if (!newcomer.begun) {
            newcomer.history = sponsor.history;
            newcomer.start = sponsor.seen.copy();
            newcomer.seen = sponsor.seen.copy();
        }
    }

    public void delivering(Message message) {
        Life member = life();
        Event event = message.event();
        Fact fact = checker.find(event.id());
        checker.countDelivery();
        sentInCallback = false;
        if (fact == null || !fact.body.message()) {
            checker.fail(Promise.INTEGRITY, member + " delivered " + event.id() + ", which nobody sent", List.of());
            return;
        }
        String wrong = misdelivery(member, fact, message);
        if (wrong != null) {
            fail(Promise.INTEGRITY, fact, wrong);
            return;
        }
        if (departed.contains(fact.owner.id)) {
            fail(Promise.CONTRACT, fact, "after the view without its sender");
        }
        checkReplay(member, fact, message.replayed());
        hand(fact);
        Stamps.check(checker, member, fact, event);
        stability.checkFollows(member, fact);
    }

    /** The callback for a message has returned. */
    public void delivered(Message message) {
        Life member = life();
        Fact fact = checker.find(message.event().id());
        if (!durable || fact == null || message.replayed()) {
            return;
        }
        if (sentInCallback) {
            member.answers.put(fact, member.events.size());
        } else {
            member.answers.remove(fact);
        }
    }

    public void viewChanged(List<MemberId> members) {
        resets.checkTold(life());
        if (!members.equals(view)) {
            departed.addAll(view);
            members.forEach(departed::remove);
            view = members;
        }
    }

    public void stable(VectorTime time) {
        Cut announced = new Cut();
        for (Life other : checker.lives) {
            // After many departures, asking again about each would be most of a run's work.
            boolean known = other.removed && stability.coversAll(other);
            long count = known ? 0 : time.get(other.id);
            if (count > other.events.size()) {
                checker.fail(
                        Promise.STABILITY,
                        life() + " was told that " + new EventId(other.id, count) + " is stable, which nobody sent",
                        List.of());
                return;
            }
            announced.raise(other.index, (int) count);
        }
        stability.announce(life(), announced, view);
    }

    /** A wait for one event's stability has ended. */
    public void stable(EventId id) {
        Fact fact = checker.find(id);
        if (fact != null && fact.owner.sharesHistoryWith(life())) {
            Cut announced = new Cut();
            announced.raise(fact.owner.index, fact.sequence);
            new Stability(checker).announce(life(), announced, view);
        }
    }

    public void reset(Reset reset) {
        joined = true;
        resets.onReset(life(), reset);
    }

    public void durable(EventId id) {
        Fact fact = checker.find(id);
        if (fact != null) {
            fact.owner.firm = Math.max(fact.owner.firm, fact.sequence);
        }
    }

    /** The member has closed in good order, which makes all that it sent durable. */
    public void closed() {
        if (life != null && durable) {
            life.firm = Math.max(life.firm, life.certain());
        }
    }

    public void tokenTaken(String token) {
        if (life != null) {
            checker.tokens().putIfAbsent(token, life.past());
        }
    }

    public void tokenDelivered(String token) {
        Cut past = checker.tokens().get(token);
        Life member = life();
        Fact missing = past == null ? null : checker.firstMissing(member, member.seen, past, null);
        if (missing != null && checker.exact && missing.owner.sharesHistoryWith(member)) {
            checker.fail(
                    Promise.CONTRACT,
                    "whenDelivered completed at " + member + ", which has not delivered the token's " + missing,
                    List.of(missing.story()));
        }
    }

    /** Returns the ticket of a snapshot taken now. */
    public int snapshotTaken() {
        return checker.snapshots.take(life());
    }

    public void snapshotWritten(int ticket, long checksum) {
        checker.snapshots.written(ticket, checksum);
    }

    public void restoring(int ticket) {
        checker.snapshots.restoring(life(), ticket, restarted);
    }

    public void restored(int ticket, long checksum) {
        checker.snapshots.restored(life(), ticket, checksum);
    }

    /** Tells whether this member has delivered an event, or began after it. */
    public boolean holds(EventId id) {
        Fact fact = checker.find(id);
        return fact != null && life != null && life.held().covers(fact);
    }

    /** Tells whether a member's admission is known here to be stable, so that it counts towards a majority. */
    public boolean knowsAsVoter(MemberId member) {
        Life other = checker.findLife(member);
        return other != null && (other.admission == null || stability.covers(other.admission));
    }

    Life life() {
        return Objects.requireNonNull(life, "the member acted before its incarnation began");
    }

    private Life begin(MemberId self, boolean restart) {
        if (life != null && joined) {
            resets.ended(life);
        }
        Life next = checker.life(self);
        if (next.begun && !(restart && next.durable)) {
            checker.fail(Promise.INTEGRITY, "the id " + self + " stands for two incarnations", List.of());
        }
        next.begun = true;
        next.durable = durable;
        next.keepsState = keepsState;
        life = next;
        stability = new Stability(checker);
        view = List.of();
        departed.clear();
        joined = false;
        restarted = restart;
        replaying = restart;
        return next;
    }

    private @Nullable String misdelivery(Life member, Fact fact, Message message) {
        if (fact.body.checksum() != Checker.checksum(message.payloadBuffer())) {
            return "with another payload, " + Words.payload(message.payloadBuffer());
        }
        if (!fact.owner.id.equals(message.sender())) {
            return "as from " + message.sender();
        }
        if (!fact.isMessageFor(member)) {
            return "which was not addressed to it";
        }
        if (!Objects.equals(fact.body.destinations(), message.destinations().orElse(null))) {
            return "with other destinations";
        }
        if (!fact.owner.sharesHistoryWith(member)) {
            return "which was sent to another group";
        }
        if (member.seen.covers(fact)) {
            return member.start.covers(fact) ? "which its snapshot already held" : "twice";
        }
        return null;
    }

    private void checkReplay(Life member, Fact fact, boolean replayed) {
        if (replayed && !(replaying && member.seenBefore.covers(fact))) {
            fail(Promise.DURABILITY, fact, replaying ? "as replayed, though it is new here" : "as replayed, too late");
        }
        replaying = replayed;
        if (replayed) {
            // The listener will not answer again, so its first answer must have survived.
            member.firm = Math.max(member.firm, member.answers.getOrDefault(fact, 0));
        }
    }

    private void hand(Fact fact) {
        Life member = life();
        if (restarted && !keepsState) {
            skipWhatEarlierRunsHandled(member, fact);
        }
        Fact missing = checker.firstMissing(member, member.seen, fact.time, fact);
        if (missing != null) {
            List<String> chain = new ArrayList<>(fact.chainFrom(missing));
            chain.add(checker.now(member + " delivers " + fact));
            checker.fail(Promise.CAUSAL_ORDER, member + " delivered " + fact + " before " + missing, chain);
        }
        member.seen.absorb(fact.time);
        fact.owner.firm = Math.max(fact.owner.firm, fact.sequence);
    }

    /** With no state to rebuild, a restart resumes somewhere in what it had delivered, and nothing shows where. */
    private static void skipWhatEarlierRunsHandled(Life member, Fact fact) {
        if (!member.seenBefore.covers(fact)) {
            member.seen.absorb(member.seenBefore);
        }
        for (int index = 0; index < fact.time.size(); index++) {
            int before = fact.time.get(index) - (index == fact.owner.index ? 1 : 0);
            member.seen.raise(index, Math.min(before, member.seenBefore.get(index)));
        }
    }

    private void fail(Promise promise, Fact fact, String how) {
        checker.fail(
                promise,
                life() + " delivered " + fact + " " + how,
                List.of(fact.story(), checker.now(life() + " delivers " + fact)));
    }
}
