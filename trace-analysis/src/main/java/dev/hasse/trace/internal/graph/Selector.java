package dev.hasse.trace.internal.graph;

import dev.hasse.trace.internal.Printable;
import dev.hasse.trace.internal.regex.JsRegex;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads a comma-separated list of {@code host}, {@code host:n}, {@code host:from-to} and {@code /regex/}. */
public final class Selector {
    private static final Pattern RANGE = Pattern.compile("(?::([0-9]{1,19})(?:-([0-9]{1,19}))?)? *(?:,|\\z)");
    private static final Pattern REGEX_END = Pattern.compile("/(i?) *(?:,|\\z)");

    private final EventGraph graph;
    private final Hosts hosts;
    private final String text;
    private final Map<String, Integer> hostsByName = new HashMap<>();
    private final List<String> longestFirst;
    private final BitSet selected = new BitSet();
    private int at;

    private Selector(EventGraph graph, String text) {
        this.graph = graph;
        this.hosts = graph.hosts();
        this.text = text;
        for (int host = 0; host < hosts.count(); host++)
            hostsByName.put(hosts.ids().get(host).toString(), host);
        for (int host = 0; host < hosts.count(); host++) hostsByName.put(hosts.name(host), host);
        longestFirst = hostsByName.keySet().stream()
                .sorted(Comparator.comparingInt(String::length).reversed())
                .toList();
    }

    /** Returns the selected events, ascending; an IllegalArgumentException says why there are none. */
    public static int[] select(EventGraph graph, String text) {
        Selector selector = new Selector(graph, text.strip());
        do {
            selector.readTerm();
        } while (selector.at < selector.text.length());
        return selector.selected.stream().toArray();
    }

    private void readTerm() {
        while (text.startsWith(" ", at)) at++;
        // With hosts "a" and "a:1", the term a:1 means the event.
        if (readHost(true) || readHost(false) || readRegex()) return;
        String known = IntStream.range(0, Math.min(hosts.count(), 12))
                .mapToObj(hosts::name)
                .collect(Collectors.joining(", ", "", hosts.count() > 12 ? ", …" : ""));
        throw refusal("\"" + Printable.excerpt(text.substring(at))
                + "\" is not host:n, host:from-to or /regex/. The hosts are " + known);
    }

    private boolean readHost(boolean numbered) {
        for (String name : longestFirst) {
            if (!text.startsWith(name, at)) continue;
            Matcher range = RANGE.matcher(text).region(at + name.length(), text.length());
            if (!range.lookingAt() || numbered != (range.group(1) != null)) continue;
            int host = hostsByName.getOrDefault(name, 0);
            int from = numbered ? find(host, range.group(1)) : hosts.event(host, 1);
            int to = numbered ? from : hosts.event(host, hosts.length(host));
            if (range.group(2) != null) to = find(host, range.group(2));
            if (to < from) throw refusal("the range " + range.group(1) + "-" + range.group(2) + " runs backwards");
            selected.set(from, to + 1);
            at = range.end();
            return true;
        }
        return false;
    }

    private int find(int host, String sequence) {
        int event = hosts.find(host, Long.parseUnsignedLong(sequence));
        if (event >= 0) return event;
        throw refusal("there is no event " + hosts.name(host) + ":" + sequence + "; that host's events run from "
                + hosts.sequenceOf(hosts.event(host, 1)) + " to "
                + hosts.sequenceOf(hosts.event(host, hosts.length(host))));
    }

    private boolean readRegex() {
        if (!text.startsWith("/", at)) return false;
        boolean inClass = false;
        int end = at + 1;
        Matcher closing = REGEX_END.matcher(text);
        while (end < text.length()
                && (inClass || !closing.region(end, text.length()).lookingAt())) {
            char c = text.charAt(end);
            inClass = c == '[' || (inClass && c != ']');
            end += c == '\\' ? 2 : 1;
        }
        if (end >= text.length()) return false;
        String source = text.substring(at + 1, end);
        JsRegex.Search search =
                JsRegex.forText(source, !closing.group(1).isEmpty()).search();
        boolean matched = false;
        for (int event = 0; event < graph.size(); event++) {
            if (search.reset(graph.details(event).text()).find()) {
                selected.set(event);
                matched = true;
            }
        }
        if (!matched) throw refusal("no event's text matches /" + source + "/");
        at = closing.end();
        return true;
    }

    private static IllegalArgumentException refusal(String message) {
        return new IllegalArgumentException(Printable.of(message));
    }
}
