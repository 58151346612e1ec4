package dev.hasse.cli.internal.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.Group;
import dev.hasse.Message;
import dev.hasse.causal.CausalGroup;
import dev.hasse.sim.Simulation;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import dev.hasse.trace.Execution;
import dev.hasse.trace.Trace;
import dev.hasse.trace.TraceEvent;
import dev.hasse.tracking.TraceWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From running members, through their files, to the order that the senders were told. */
class RecordedGroupTest {
    private final Simulation simulation = Simulation.create(5);
    private final List<Event> sent = new ArrayList<>();

    @TempDir
    Path directory;

    @AfterEach
    void stop() {
        simulation.close();
    }

    @Test
    void aLateJoinerRecordsFromItsCutOn() throws IOException {
        Group alice = join("alice", builder -> builder);
        Group bob = join("bob", builder -> builder);
        talk(alice, bob);
        Group carol = join("carol", builder -> builder);
        talk(alice, bob, carol);
        sent.add(alice.multicastTo(Set.of(bob.self()), "not for carol".getBytes(UTF_8)));
        bob.leave();
        simulation.settle();

        assertHoldsAllThatWasSent(read("carol", "bob", "alice"));
        assertThat(texts(read("carol")))
                .contains("not for carol", "leaves", "message 2")
                .doesNotContain("message 0");
    }

    @Test
    void aResetMemberGoesOnInTheSameFile() throws IOException {
        UnaryOperator<CausalGroup.Builder> impatient = builder -> builder.evictAfter(Duration.ofSeconds(10));
        Group alice = join("alice", impatient);
        Group bob = join("bob", impatient);
        Group carol = join("carol", impatient);
        talk(alice, bob, carol);
        simulation.partition(Set.of("alice", "bob"), Set.of("carol"));
        sent.add(carol.multicast("unheard".getBytes(UTF_8)));
        talk(alice, bob);
        simulation.runFor(Duration.ofSeconds(40));
        simulation.heal();
        simulation.settle();
        talk(alice, bob, carol);

        Execution merged = read("alice", "bob", "carol");
        assertHoldsAllThatWasSent(merged);
        assertThat(merged.hosts()).extracting(MemberId::name).containsExactly("alice", "bob", "carol", "carol");
        Trace alone = Trace.read(file("carol"));
        assertThat(alone.warnings())
                .isNotEmpty()
                .allMatch(warning -> warning.message().contains("began again later"));
        assertThat(texts(alone.executions().get(0))).contains("unheard").doesNotContain("evicts carol");
    }

    @Test
    void aDurableMemberAppendsAfterARestart() throws IOException {
        UnaryOperator<CausalGroup.Builder> durable = builder -> builder.dataDirectory(directory.resolve("data"));
        Group alice = join("alice", builder -> builder);
        Group bob = join("bob", durable);
        talk(alice, bob);
        bob.close();
        talk(alice);
        talk(alice, join("bob", durable));
        simulation.settle();

        assertThat(read("bob", "alice").hosts()).hasSize(2);
        assertHoldsAllThatWasSent(read("bob", "alice"));
        assertThat(read("bob").events())
                .extracting(Event::id)
                .containsAll(sent.stream().map(Event::id).toList());
    }

    private Group join(String name, UnaryOperator<CausalGroup.Builder> settings) throws IOException {
        Group group = settings.apply(simulation.member(name))
                .recorder(TraceWriter.builder().label(Message::text).append(file(name)))
                .build();
        simulation.await(group.joinAsync(message -> {}));
        return group;
    }

    private void talk(Group... members) {
        for (Group member : members) sent.add(member.multicast(("message " + sent.size()).getBytes(UTF_8)));
        simulation.runFor(Duration.ofSeconds(1));
    }

    private void assertHoldsAllThatWasSent(Execution execution) {
        for (Event event : sent) {
            TraceEvent recorded = execution.event(event.id()).orElseThrow();
            assertThat(recorded.time()).isEqualTo(event.time());
            assertThat(recorded.predecessors()).isEqualTo(event.predecessors());
        }
    }

    private Execution read(String... members) throws IOException {
        Trace trace = Trace.read(Stream.of(members).map(this::file).toList());
        assertThat(trace.warnings()).isEmpty();
        return trace.executions().get(0);
    }

    private Path file(String member) {
        return directory.resolve(member + ".jsonl");
    }

    private static List<String> texts(Execution execution) {
        return execution.events().stream().map(TraceEvent::text).toList();
    }
}
