package dev.hasse.trace.internal.graph;

import dev.hasse.time.MemberId;
import dev.hasse.tracking.internal.trace.TraceLines;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The hosts that have events, their names, and the numbering of their events: host by host, from 0. */
public final class Hosts {
    private static final Pattern NUMBER = Pattern.compile("[0-9]+");

    /** By name, with node2 before node10. */
    public static final Comparator<MemberId> NATURAL_ORDER = Comparator.<MemberId, String>comparing(
                    host -> padNumbers(host.name()))
            .thenComparing(Comparator.naturalOrder());

    private final List<MemberId> ids;
    private final String[] names;
    private final long[][] sequences;
    private final int[] offsets;
    private final int[] hostOf;
    private final Map<MemberId, Integer> indexes = new HashMap<>();

    /** Takes, for each host, the ascending sequence numbers of its events. */
    public Hosts(List<MemberId> ids, long[][] sequences) {
        this.ids = List.copyOf(ids);
        this.sequences = sequences;
        offsets = new int[ids.size() + 1];
        for (int host = 0; host < ids.size(); host++) {
            offsets[host + 1] = offsets[host] + sequences[host].length;
            indexes.put(ids.get(host), host);
        }
        hostOf = new int[offsets[ids.size()]];
        for (int host = 0; host < ids.size(); host++) Arrays.fill(hostOf, offsets[host], offsets[host + 1], host);
        names = shortestNames(ids);
    }

    private static String padNumbers(String name) {
        return NUMBER.matcher(name)
                .replaceAll(number -> "0".repeat(Math.max(0, 20 - number.group().length())) + number.group());
    }

    private static String[] shortestNames(List<MemberId> ids) {
        Map<String, Integer> uses = new HashMap<>();
        for (MemberId id : ids) {
            uses.merge(id.name(), 1, Integer::sum);
            if (!TraceLines.host(id).equals(id.name())) uses.merge(TraceLines.host(id), 1, Integer::sum);
        }
        return ids.stream()
                .map(id -> uses.getOrDefault(id.name(), 0) == 1 ? id.name() : TraceLines.host(id))
                .toArray(String[]::new);
    }

    public int count() {
        return names.length;
    }

    public List<MemberId> ids() {
        return ids;
    }

    /** Returns the host's name, with its incarnation only if the name alone would be ambiguous. */
    public String name(int host) {
        return names[host];
    }

    /** Returns the host's index, or -1. */
    public int indexOf(MemberId id) {
        return indexes.getOrDefault(id, -1);
    }

    public int length(int host) {
        return sequences[host].length;
    }

    public int event(int host, int position) {
        return offsets[host] + position - 1;
    }

    public int hostOf(int event) {
        return hostOf[event];
    }

    public int positionOf(int event) {
        return event - offsets[hostOf[event]] + 1;
    }

    public long sequenceOf(int event) {
        return sequences[hostOf[event]][positionOf(event) - 1];
    }

    public String nameOf(int event) {
        return names[hostOf[event]] + ":" + sequenceOf(event);
    }

    /** Returns how many recorded events of the host have at most this sequence number. */
    public int positionUpTo(int host, long sequence) {
        long[] own = sequences[host];
        long last = own[own.length - 1];
        if (sequence >= last) return own.length;
        if (sequence < own[0]) return 0;
        if (last - own[0] == own.length - 1) return (int) (sequence - own[0] + 1);
        int found = Arrays.binarySearch(own, sequence);
        return found >= 0 ? found + 1 : -found - 1;
    }

    /** Returns the event with this sequence number, or -1. */
    public int find(int host, long sequence) {
        int position = positionUpTo(host, sequence);
        return position > 0 && sequences[host][position - 1] == sequence ? event(host, position) : -1;
    }
}
