package dev.hasse.causal.internal.repair;

import dev.hasse.causal.internal.membership.Peer;
import dev.hasse.causal.internal.membership.Roster;
import dev.hasse.causal.internal.model.Context;
import dev.hasse.causal.internal.model.Counter;
import dev.hasse.causal.internal.model.Output;
import dev.hasse.causal.internal.model.Slots;
import dev.hasse.causal.internal.order.Orderer;
import dev.hasse.causal.internal.order.Stream;
import dev.hasse.causal.internal.stability.ReportTable;
import dev.hasse.causal.internal.wire.Ids;
import dev.hasse.causal.internal.wire.Signer;
import dev.hasse.causal.internal.wire.proto.Wire;
import dev.hasse.spi.Lane;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Notices missing events, waits in case they are merely late, then asks one holder after another. */
public final class Fetcher {
    static final int MOST_RANGES = 64;
    private static final long NEVER = Long.MAX_VALUE;

    private static final class Want {
        final Stream stream;

        /** The highest number known to exist. */
        long claimed;

        long received;
        long dueNanos = NEVER;
        long askedNanos;
        int attempts;

        Want(Stream stream) {
            this.stream = stream;
        }
    }

    private final Context context;
    private final Roster roster;
    private final Orderer orderer;
    private final ReportTable table;
    private final Signer signer;
    private final Output output;
    private final Slots<Want> wants = new Slots<>();
    private final List<Wire.Fetch> indirect = new ArrayList<>();
    private long roundTripNanos;
    private long deadlineNanos = NEVER;

    public Fetcher(Context context, Roster roster, Orderer orderer, ReportTable table, Signer signer, Output output) {
        this.context = context;
        this.roster = roster;
        this.orderer = orderer;
        this.table = table;
        this.signer = signer;
        this.output = output;
    }

    public long deadlineNanos() {
        return deadlineNanos;
    }

    /** Learns that a stream reaches at least this far. */
    public void claim(long nowNanos, Stream stream, long sequence) {
        if (sequence <= stream.ordered() || stream.isClosed() || stream.slot == roster.self().stream.slot) {
            return;
        }
        Want want = wants.find(stream.slot);
        if (want == null) {
            want = new Want(stream);
            wants.put(stream.slot, want);
        }
        want.claimed = Math.max(want.claimed, sequence);
        if (want.dueNanos == NEVER) {
            watch(want, nowNanos);
        }
    }

    /** Learns that events of a stream have arrived, or been dropped. */
    public void onChange(long nowNanos, Stream stream) {
        Want want = wants.find(stream.slot);
        if (want != null && want.received != stream.received()) {
            if (want.attempts > 0) {
                roundTripNanos += (nowNanos - want.askedNanos - roundTripNanos) / 4;
            }
            watch(want, nowNanos);
        }
    }

    /** A large message is on its way from this address; asking for it now would only send it twice. */
    public void onFragment(long nowNanos, String address) {
        for (Want want : wants.all()) {
            if (want.dueNanos != NEVER
                    && (want.attempts > 0 || roster.of(want.stream).address().equals(address))
                    && nowNanos - want.askedNanos < context.tuning().suspectAfterNanos()) {
                want.dueNanos = Math.max(want.dueNanos, nowNanos + patienceNanos());
            }
        }
    }

    public void forget(Stream stream) {
        wants.put(stream.slot, null);
    }

    public void onTimer(long nowNanos) {
        deadlineNanos = NEVER;
        for (Want want : wants.all()) {
            if (want.claimed <= want.stream.received() || want.stream.isClosed()) {
                want.dueNanos = NEVER;
            } else if (nowNanos >= want.dueNanos) {
                ask(want);
                want.askedNanos = nowNanos;
                want.attempts++;
                long backOffNanos = patienceNanos() << Math.min(want.attempts, 8);
                want.dueNanos =
                        nowNanos + Math.min(backOffNanos, context.tuning().reportPeriodNanos());
            }
            deadlineNanos = Math.min(deadlineNanos, want.dueNanos);
        }
    }

    public boolean hasIndirectRequests() {
        return !indirect.isEmpty();
    }

    /** Adds to a report the requests for holders that only a forwarded report can reach. */
    public void describe(Wire.Report.Builder report) {
        report.addAllFetches(indirect);
        indirect.clear();
    }

    /** Returns the members known to have an event, its origin first. */
    public List<Peer> holders(Stream stream, long sequence) {
        List<Peer> holders = new ArrayList<>();
        if (!stream.isCutOff()) {
            holders.add(roster.of(stream));
        }
        Set<Stream> waiters = orderer.waitersOf(stream);
        for (Peer peer : roster.others()) {
            if (peer.stream.slot != stream.slot
                    && (table.row(peer.stream).newest(stream.slot) >= sequence || waiters.contains(peer.stream))) {
                holders.add(peer);
            }
        }
        return holders;
    }

    private void watch(Want want, long nowNanos) {
        want.received = want.stream.received();
        want.attempts = 0;
        want.askedNanos = nowNanos;
        want.dueNanos = want.claimed > want.received ? nowNanos + patienceNanos() : NEVER;
        deadlineNanos = Math.min(deadlineNanos, want.dueNanos);
    }

    private long patienceNanos() {
        long periodNanos = context.tuning().reportPeriodNanos();
        return Math.min(Math.max(3 * roundTripNanos, periodNanos / 20), periodNanos / 2);
    }

    private void ask(Want want) {
        Stream stream = want.stream;
        List<Peer> heard = holders(stream, stream.received() + 1).stream()
                .filter(peer -> peer.contact.isDirect() && !peer.contact.isJoining())
                .toList();
        List<Peer> twoWay =
                heard.stream().filter(peer -> peer.contact.hearsMe()).toList();
        List<Peer> choice = twoWay.isEmpty() ? heard : twoWay;
        if (choice.isEmpty()) {
            return;
        }
        Peer holder = choice.get(want.attempts % choice.size());
        List<Long> gaps = orderer.gaps(stream, MOST_RANGES);
        Wire.Fetch.Builder fetch = Wire.Fetch.newBuilder()
                .setOrigin(Ids.of(stream.id))
                .addAllRanges(gaps.isEmpty() ? List.of(stream.received() + 1, want.claimed) : gaps);
        context.count(Counter.REPAIR_REQUESTS);
        if (holder.contact.hearsMe()) {
            output.send(holder.address(), signer.frame(frame -> frame.setFetch(fetch)), Lane.CONTROL);
        } else {
            indirect.add(fetch.setHolder(Ids.of(holder.id)).build());
        }
    }
}
