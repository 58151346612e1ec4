package dev.hasse.trace.internal.order;

import dev.hasse.time.MemberId;
import dev.hasse.trace.internal.Printable;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;

/** Splits a host whose counter began again into one host per run, if every clock can only mean one of the runs. */
final class Restart {
    private static final int MAX_RUNS = 256;

    private final Draft draft;
    private final DraftHost host;
    private final Problems problems;
    private final List<DraftHost> runs = new ArrayList<>();
    private final IdentityHashMap<Entry, Integer> runMeantBy = new IdentityHashMap<>();

    Restart(Draft draft, DraftHost host, Problems problems) {
        this.draft = draft;
        this.host = host;
        this.problems = problems;
    }

    /** Reports the repeat, and returns whether the host was split. */
    boolean split(Entry repeat, String message) {
        if (!findRuns()) {
            problems.error(repeat.location(), message);
            return false;
        }
        for (DraftHost other : draft.hosts) {
            for (Entry entry : other == host ? List.<Entry>of() : other.entries) {
                if (entry.counter(host) > 0 && !attribute(entry)) {
                    problems.error(
                            repeat.location(),
                            message + ". There is no safe repair, because it is unclear which run the "
                                    + host.name(entry.counter(host)) + " at " + entry.location()
                                    + " means. Give each run its own host name");
                    return false;
                }
            }
        }
        List<MemberId> names = freeNames();
        problems.repairable(
                repeat.location(),
                message,
                "read " + Printable.count(names.size(), "later run") + " under new names, from "
                        + names.get(0).name() + " on");
        if (problems.lenient()) apply(names, repeat);
        return problems.lenient();
    }

    private boolean findRuns() {
        for (Entry entry : host.entries) {
            if (runs.isEmpty() || entry.sequence == 1) runs.add(new DraftHost(host.id, host.index()));
            DraftHost run = runs.get(runs.size() - 1);
            if (entry.sequence <= run.lastSequence() || runs.size() > MAX_RUNS) return false;
            run.entries.add(entry);
        }
        return runs.size() > 1;
    }

    /** A clock can mean a run's event only if it also covers that event's past. */
    private boolean attribute(Entry entry) {
        for (int run = 0; run < runs.size(); run++) {
            Entry meant = runs.get(run).find(entry.counter(host));
            if (meant != null && covers(entry, meant) && runMeantBy.put(entry, run) != null) return false;
        }
        return runMeantBy.containsKey(entry);
    }

    private boolean covers(Entry later, Entry earlier) {
        return draft.hosts.stream().allMatch(other -> earlier.counter(other) <= later.counter(other));
    }

    private List<MemberId> freeNames() {
        List<MemberId> names = new ArrayList<>();
        for (int number = 2; names.size() < runs.size() - 1; number++) {
            MemberId name = new MemberId(Printable.shorten(host.id.name(), 1000) + "#" + number, 0);
            if (!draft.hasHost(name)) names.add(name);
        }
        return names;
    }

    private void apply(List<MemberId> names, Entry repeat) {
        List<DraftHost> targets = new ArrayList<>(List.of(host));
        names.forEach(name -> targets.add(draft.host(name, repeat.location())));
        host.entries.clear();
        for (int run = 0; run < runs.size(); run++) {
            for (Entry entry : runs.get(run).entries) runMeantBy.put(entry, run);
            targets.get(run).entries.addAll(runs.get(run).entries);
        }
        runMeantBy.forEach((entry, run) -> {
            if (run == 0) return;
            long counter = entry.counter(host);
            entry.setCounter(host, 0);
            entry.setCounter(targets.get(run), counter);
        });
        draft.splitHosts.addAll(targets);
    }
}
