package dev.hasse.sim.internal.shrink;

import dev.hasse.Message;
import dev.hasse.Reset;
import dev.hasse.sim.internal.world.RunListener;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells a run in plain words: its steps, numbered, and what came of them. Messages are called m1, m2 and so on. */
final class Narrative implements RunListener {
    private static final int LINE_CHARS = 160;
    private static final int MESSAGES_LISTED = 12;
    private static final Pattern EVENT_ID = Pattern.compile("[a-z]+@\\d+:\\d+");

    private final LongSupplier clock;
    private final Function<byte[], String> payloads;
    private final List<Line> lines = new ArrayList<>();
    private final Map<EventId, String> labels = new LinkedHashMap<>();
    private final Set<EventId> handedBack = new HashSet<>();

    /** The deliveries since the last line of another kind, which share one line for each member. */
    private final Map<String, Line> deliveries = new LinkedHashMap<>();

    /** Set from the start of a step until its first line, which gets the number. */
    private @Nullable String untoldStep;

    private long startNanos;
    private int steps;
    private int messages;
    private boolean healing;

    /** @param step 0 for what merely follows from a step */
    private record Line(int step, long atNanos, String text, List<String> messages) {}

    Narrative(LongSupplier clock, Function<byte[], String> payloads) {
        this.clock = clock;
        this.payloads = payloads;
    }

    @Override
    public void onFormed(List<String> hosts) {
        startNanos = clock.getAsLong();
        if (messages == 0) {
            lines.clear();
        } else {
            lines.replaceAll(line -> new Line(0, startNanos, line.text(), line.messages()));
        }
        add(Text.and(hosts) + (hosts.size() == 1 ? " has" : " have") + " formed a group");
    }

    @Override
    public void onStep(String move, String host) {
        untoldStep = "\"" + move + "\" changes nothing that shows";
    }

    @Override
    public void onStepPlayed() {
        if (untoldStep != null) {
            add(untoldStep);
        }
    }

    @Override
    public void onFaultsEnd() {
        add("the faults end, and the group is left to settle");
        healing = true;
    }

    @Override
    public void onChange(Supplier<String> sentence) {
        // The line above says what the first change after it would.
        if (!healing) {
            add(sentence.get());
        }
        healing = false;
    }

    @Override
    public void onSend(String host, Event event, byte[] payload, @Nullable Set<MemberId> destinations) {
        // A durable member uses the id of a message again if a crash lost it.
        labels.remove(event.id());
        List<String> unseen = labels.entrySet().stream()
                .filter(earlier -> !event.follows(earlier.getKey())
                        && !handedBack.contains(earlier.getKey())
                        && !earlier.getKey().member().name().equals(host))
                .map(Map.Entry::getValue)
                .toList();
        String label = "m" + ++messages;
        labels.put(event.id(), label);
        add(host + " sends " + label + " " + payloads.apply(payload)
                + (destinations == null
                        ? ""
                        : " to "
                                + Text.and(destinations.stream()
                                        .map(MemberId::name)
                                        .sorted()
                                        .toList()))
                + (unseen.isEmpty() ? "" : ", without having seen " + list(unseen)));
    }

    @Override
    public void onMessage(String host, Message message) {
        deliveries
                .computeIfAbsent(host + (message.replayed() ? " replays " : " delivers "), text -> {
                    Line line = new Line(0, clock.getAsLong(), text, new ArrayList<>());
                    lines.add(line);
                    return line;
                })
                .messages()
                .add(label(message));
    }

    @Override
    public void onReset(String host, Reset reset) {
        List<String> back = reset.undelivered().stream().map(this::label).toList();
        reset.undelivered().forEach(message -> handedBack.add(message.event().id()));
        add(host + " is told of a reset" + (back.isEmpty() ? "" : ", and is handed back " + list(back))
                + (reset.complete() ? "" : "; some of its messages are lost for good"));
    }

    /** Puts the messages' labels in the place of their ids. */
    String relabel(String text) {
        return EVENT_ID.matcher(text)
                .replaceAll(id -> Matcher.quoteReplacement(labels.entrySet().stream()
                        .filter(label -> label.getKey().toString().equals(id.group()))
                        .map(Map.Entry::getValue)
                        .findFirst()
                        .orElse(id.group())));
    }

    /** Returns at most {@code most} lines. What follows from the steps is left out before any step is. */
    List<String> lines(int most) {
        onStepPlayed();
        for (int following = most; ; following--) {
            List<String> told = tell(following);
            if (told.size() <= most || following == 1) {
                return Text.shorten(told, most).stream()
                        .map(line -> line.startsWith("...") ? " ".repeat(19) + line : line)
                        .toList();
            }
        }
    }

    private List<String> tell(int mostFollowing) {
        List<String> told = new ArrayList<>();
        List<String> following = new ArrayList<>();
        for (Line line : lines) {
            if (line.step() > 0) {
                told.addAll(Text.shorten(following, mostFollowing));
                following.clear();
            }
            (line.step() > 0 ? told : following).add(format(line));
        }
        told.addAll(Text.shorten(following, mostFollowing));
        return told;
    }

    private String format(Line line) {
        long micros = (line.atNanos() - startNanos) / 1000;
        return String.format(
                Locale.ROOT,
                "%4s %4d.%04d s  %s%s",
                line.step() > 0 ? line.step() + "." : "",
                micros / 1_000_000,
                micros % 1_000_000 / 100,
                line.step() > 0 ? "" : "  ",
                Text.line(line.text() + list(line.messages()), LINE_CHARS));
    }

    private void add(String text) {
        lines.add(new Line(untoldStep == null ? 0 : ++steps, clock.getAsLong(), text, List.of()));
        untoldStep = null;
        deliveries.clear();
    }

    private String label(Message message) {
        return labels.getOrDefault(message.event().id(), message.event().id().toString());
    }

    private static String list(List<String> labels) {
        return String.join(", ", Text.shorten(labels, MESSAGES_LISTED));
    }
}
