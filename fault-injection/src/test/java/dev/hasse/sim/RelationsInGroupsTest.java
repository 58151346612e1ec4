package dev.hasse.sim;

import static dev.hasse.time.Definitions.pick;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.Message;
import dev.hasse.StateTransfer;
import dev.hasse.time.AbstractEvent;
import dev.hasse.time.Definitions;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Asks every query about the messages of a group whose members come, leave and are evicted. The true order is what each
 * sender had in its state when it sent, and owes nothing to timestamps.
 */
class RelationsInGroupsTest {
    private final Map<EventId, Set<EventId>> pasts = new HashMap<>();
    private final List<App> running = new ArrayList<>();
    private int started;

    static LongStream seeds() {
        return LongStream.rangeClosed(1, Long.getLong("hasse.seeds", 4));
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void everyAnswerMatchesItsDefinition(long seed) {
        try (Simulation sim = Simulation.create(seed)) {
            Random random = new Random(seed);
            sim.delay(Duration.ofMillis(1), Duration.ofMillis(40));
            for (int i = 0; i < 3; i++) {
                running.add(new App(sim));
            }
            for (int round = 0; round < 6; round++) {
                talk(sim, random);
                running.add(new App(sim));
                talk(sim, random);
                depart(sim, running.remove(random.nextInt(running.size())), round % 2 == 0, random);
            }
            talk(sim, random);
            sim.settle();

            checkQueries(random);
        }
    }

    private void talk(Simulation sim, Random random) {
        for (int i = 0; i < 6; i++) {
            App sender = running.get(random.nextInt(running.size()));
            sim.await(sender.group.submit(() -> sender.send("topic " + random.nextInt(4))));
            sim.runFor(Duration.ofMillis(random.nextInt(25)));
        }
    }

    private void depart(Simulation sim, App app, boolean evicted, Random random) {
        MemberId gone = app.group.self();
        if (evicted) {
            sim.crash(gone.name());
            running.get(0).group.evict(gone);
        } else {
            app.group.leave();
        }
        talk(sim, random);
        sim.runUntil(() ->
                running.stream().noneMatch(other -> other.group.view().members().contains(gone)));
    }

    private void checkQueries(Random random) {
        Definitions definitions = new Definitions((a, b) -> pasts.get(b.id()).contains(a.id()));
        for (int query = 0; query < 100; query++) {
            // From two members, so that delivered events meet those that came through one or more snapshots.
            App one = running.get(random.nextInt(running.size()));
            App other = running.get(random.nextInt(running.size()));
            List<Event> xs = pick(one.events, random);
            List<Event> ys = pick(other.events, random);
            definitions.checkEvents(xs.get(0), ys.get(0));
            definitions.checkRelations(AbstractEvent.of(xs), xs, AbstractEvent.of(ys), ys);
            definitions.checkClosure(xs, other.events, one.events);
            definitions.checkClosure(xs, ys, one.events);
        }
        App veteran = running.get(0);
        App newest = running.get(running.size() - 1);
        assertThat(newest.events).hasSizeGreaterThan(100).containsExactlyInAnyOrderElementsOf(veteran.events);
        veteran.topics.forEach((x, xs) -> newest.topics.forEach(
                (y, ys) -> definitions.checkRelations(xs, veteran.eventsOn(x), ys, newest.eventsOn(y))));
    }

    /** Keeps every message's event, and a summary of each topic that grows by union and travels in snapshots. */
    private final class App implements GroupListener, StateTransfer {
        final Group group;
        final List<Event> events = new ArrayList<>();
        final Map<String, AbstractEvent> topics = new HashMap<>();
        private final Map<EventId, String> topicOf = new HashMap<>();

        App(Simulation sim) {
            group = sim.member("member" + started++).stateTransfer(this).build();
            sim.await(group.joinAsync(this));
        }

        Event send(String topic) {
            Event sent = group.multicast(topic.getBytes(UTF_8));
            pasts.put(sent.id(), new HashSet<>(topicOf.keySet()));
            return sent;
        }

        List<Event> eventsOn(String topic) {
            return events.stream()
                    .filter(event -> topicOf.get(event.id()).equals(topic))
                    .toList();
        }

        @Override
        public void onMessage(Message message) {
            events.add(message.event());
            topicOf.put(message.event().id(), message.text());
            topics.merge(message.text(), AbstractEvent.of(List.of(message.event())), AbstractEvent::union);
        }

        @Override
        public Snapshot snapshot() {
            List<Event> eventsNow = List.copyOf(events);
            Map<EventId, String> topicsOfNow = Map.copyOf(topicOf);
            Map<String, AbstractEvent> topicsNow = new HashMap<>(topics);
            return stream -> {
                DataOutputStream out = new DataOutputStream(stream);
                out.writeInt(eventsNow.size());
                for (Event event : eventsNow) {
                    event.writeTo(out);
                    out.writeUTF(topicsOfNow.get(event.id()));
                }
                out.writeInt(topicsNow.size());
                for (Map.Entry<String, AbstractEvent> topic : topicsNow.entrySet()) {
                    out.writeUTF(topic.getKey());
                    topic.getValue().writeTo(out);
                }
            };
        }

        @Override
        public void restore(InputStream stream) throws IOException {
            assertThat(events).as("no member here resets").isEmpty();
            DataInputStream in = new DataInputStream(stream);
            for (int left = in.readInt(); left > 0; left--) {
                Event event = Event.readFrom(in);
                events.add(event);
                topicOf.put(event.id(), in.readUTF());
            }
            for (int left = in.readInt(); left > 0; left--) {
                topics.put(in.readUTF(), AbstractEvent.readFrom(in));
            }
        }
    }
}
