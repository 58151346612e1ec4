package dev.hasse.service;

import dev.hasse.BackpressureException;
import dev.hasse.causal.CausalGroup;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * One start of a service that uses every feature of topics, and keeps what an oracle needs. Each value is unique, and
 * its section lists it as "topic value".
 */
final class Forum {
    static final List<String> TOPICS = List.of("plain", "short feed", "long feed", "claims", "answers");

    final Replica replica;
    final Shop shop;
    final Lines decided = new Lines();
    final Lines posts = new Lines() {
        @Override
        public void restore(InputStream stream) throws IOException {
            super.restore(stream);
            events.clear();
            if (incarnations.isEmpty()) {
                postsAccountedFor = lines.size();
            }
            incarnations.add(replica.group().self());
        }
    };

    /** What this process has written, and so expects the group to have. */
    final List<String> written = new ArrayList<>();

    final List<CompletableFuture<Void>> futures = new ArrayList<>();
    final Set<MemberId> incarnations = new HashSet<>();
    final List<ReplicaException.Kind> errors = new ArrayList<>();

    /** How many posts a subscriber without a section has had, or has been told that it missed. */
    int postsAccountedFor;

    /** Whether a reset was reported that could not hand everything back. */
    boolean lostStableWrites;

    private final List<Event> events = new ArrayList<>();
    private final int process;
    private final Map<String, MemberId> owedAnswers;
    private int nextNumber;

    /** @param owedAnswers gets each answer that must be sent, and the incarnation that owes it */
    Forum(CausalGroup.Builder member, int process, Map<String, MemberId> owedAnswers) {
        this.process = process;
        this.owedAnswers = owedAnswers;
        replica = Replica.create(member);
        replica.state("posts", posts);
        replica.state("decided", decided);
        replica.onError(error -> {
            errors.add(error.kind());
            lostStableWrites |= error.kind() == ReplicaException.Kind.DROPPED_WRITE
                    && error.name().isEmpty();
        });
        shop = new Shop(replica, process);
        replica.subscribeToViews(view -> incarnations.add(replica.group().self()));
        for (String name : TOPICS) {
            topic(name).subscribe(post -> onPost(name, post)).onMissed(() -> postsAccountedFor = posts.lines.size());
        }
        topic("claims")
                .subscribeInAgreedOrder(claim -> {
                    decided.lines.add("claims " + claim.value());
                    answer(claim);
                })
                .onMissed(() -> {});
        replica.topic("claims", Codec.of(Forum::refuse, Forum::refuse))
                .subscribe(post -> {})
                .onMissed(() -> {});
        topic("claims").subscribe(Forum::refuse).onMissed(() -> {});
        var unused = replica.joinAsync();
    }

    Topic<String> topic(String name) {
        return replica.topic(name, Codec.utf8());
    }

    Write post(String topic) {
        String value = next();
        Write write = nextNumber % 3 == 0
                ? topic(topic).publish(value, Map.of("copy", value))
                : topic(topic).publish(value);
        written.add(topic + " " + value);
        return write;
    }

    /** The long feed is a feed from its first message on, and never drops one. */
    void postBlock() {
        String value = next();
        List<String> lines = List.of("long feed " + value + ".0", "plain " + value + ".1", "long feed " + value + ".2");
        Write write = replica.atomically(() -> {
                    topic("long feed").keepLast(100_000);
                    for (String line : lines) {
                        int space = line.lastIndexOf(' ');
                        topic(line.substring(0, space)).publish(line.substring(space + 1));
                    }
                })
                .orElseThrow();
        written.addAll(lines);
        futures.add(write.whenStable());
    }

    List<String> valuesOf(String topic) {
        return posts.lines.stream()
                .filter(line -> line.startsWith(topic + " "))
                .map(line -> line.substring(topic.length() + 1))
                .toList();
    }

    /** Each process's posts are in the order of their writing, however often they were sent again. */
    boolean postsAreInOrder() {
        Map<String, Double> last = new HashMap<>();
        for (String line : posts.lines) {
            if (!line.startsWith("answers")) {
                String[] parts = line.substring(line.lastIndexOf(' ') + 1).split("#", 2);
                double number = Double.parseDouble(parts[1]);
                Double before = last.put(parts[0], number);
                check(before == null || before < number, "came after a later post", line);
            }
        }
        return true;
    }

    private String next() {
        return "p" + process + "#" + nextNumber++;
    }

    private void onPost(String topic, Delivery<String> post) {
        String line = topic + " " + post.value();
        EventId id = post.event().id();
        check(!posts.lines.contains(line), "came twice", line);
        check(post.headers().values().stream().allMatch(post.value()::equals), "has a wrong header", line);
        if (!topic.equals("answers") && (line.endsWith(".1") || line.endsWith(".2"))) {
            check(events.get(events.size() - 1).id().equals(id), "came apart from its block", line);
        }
        check(events.stream().noneMatch(earlier -> earlier.follows(id)), "came after its effect", line);
        events.add(post.event());
        posts.lines.add(line);
        postsAccountedFor++;
        if (topic.equals("plain")) {
            answer(post);
        }
    }

    /** It does not look at {@code replayed}, and so leaves it to the replica to answer once. */
    private void answer(Delivery<String> question) {
        MemberId self = replica.group().self();
        String value =
                self + "/" + question.event().id() + "/" + question.value().replace('#', '-');
        try {
            topic("answers").publish(value);
            if (!question.replayed()) {
                owedAnswers.put("answers " + value, self);
                written.add("answers " + value);
            }
        } catch (BackpressureException full) {
            owedAnswers.remove("answers " + value);
        }
    }

    /** AssertJ would take a third of an exploration's time here. */
    private static void check(boolean holds, String otherwise, String line) {
        if (!holds) {
            throw new AssertionError(line + " " + otherwise);
        }
    }

    private static byte[] refuse(Object value) {
        throw new IllegalStateException("of another version");
    }
}
