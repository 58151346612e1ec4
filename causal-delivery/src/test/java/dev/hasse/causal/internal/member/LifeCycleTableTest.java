package dev.hasse.causal.internal.member;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.CausalToken;
import dev.hasse.Group;
import dev.hasse.GroupStatus;
import dev.hasse.NotMemberException;
import dev.hasse.View;
import dev.hasse.causal.CausalGroup;
import dev.hasse.time.MemberId;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Holds a member in each phase, and lets each thing happen to it there. The table gives the phase in which it then
 * rests. When whatever held it is lifted, it must end in good order, or after an eviction run again.
 */
class LifeCycleTableTest {
    private enum Happening {
        CLOSE,
        LEAVE,
        TRANSPORT_FAILS,
        CALLBACK_FAILS,
        EVICTION
    }

    /** The member is durable in RECOVERING and STOPPING. A dash is an eviction of a member that is in nobody's view. */
    private static final String TABLE = """
        from            close     leave     transport  callback  eviction
        NEW             CLOSED    CLOSED    FAILED     FAILED    -
        SEEKING         CLOSED    CLOSED    FAILED     FAILED    -
        LOADING         DRAINING  DRAINING  FAILED     FAILED    LOADING
        RECOVERING      STOPPING  DRAINING  STOPPING   STOPPING  RECOVERING
        INSTALLING      DRAINING  DRAINING  FAILED     FAILED    EXPELLED
        AWAITING_RESET  LEAVING   LEAVING   FAILED     LEAVING   AWAITING_RESET
        RUNNING         CLOSED    CLOSED    FAILED     FAILED    RUNNING
        EXPELLED        CLOSED    CLOSED    FAILED     FAILED    EXPELLED
        DRAINING        DRAINING  DRAINING  FAILED     FAILED    CLOSED
        LEAVING         LEAVING   LEAVING   FAILED     LEAVING   LEAVING
        STOPPING        STOPPING  STOPPING  STOPPING   STOPPING  STOPPING
        CLOSED          CLOSED    CLOSED    CLOSED     CLOSED    -
        FAILED          FAILED    FAILED    FAILED     FAILED    FAILED
        """;

    private final LocalNetwork network = new LocalNetwork();
    private final TestApplication application = new TestApplication();
    private final ExecutorService executor = Executors.newSingleThreadExecutor();

    @TempDir
    Path directory;

    private Group alice;
    private LocalNetwork.Host host;
    private GroupMember bob;
    private CompletableFuture<View> joined;
    private CompletableFuture<Void> closed;
    private CompletableFuture<View> neverDue;

    static List<Arguments> cells() {
        List<Arguments> cells = new ArrayList<>();
        List<Phase> rows = new ArrayList<>();
        TABLE.lines().skip(1).map(line -> List.of(line.split(" +", -1))).forEach(row -> {
            Phase from = Phase.valueOf(row.get(0));
            rows.add(from);
            int column = 1;
            for (Happening happening : Happening.values()) {
                String cell = row.get(column++);
                if (!cell.equals("-")) {
                    cells.add(Arguments.of(from, happening, Phase.valueOf(cell)));
                }
            }
        });
        assertThat(rows).containsExactly(Phase.values());
        return cells;
    }

    @BeforeEach
    void foundGroup() {
        alice = join("alice");
    }

    @AfterEach
    void stopEverything() {
        application.callbacks.open();
        application.recording.open();
        network.close();
        executor.shutdown();
        network.runUntil("bob's end", closed::isDone);
    }

    @ParameterizedTest(name = "{0}, {1}: {2}")
    @MethodSource("cells")
    void everyPhaseTakesEveryEvent(Phase from, Happening happening, Phase restsIn) {
        holdIn(from);
        boolean inView = happening == Happening.EVICTION && from != Phase.EXPELLED;
        network.runUntil(
                "bob in alice's view",
                () -> !inView
                        || alice.view()
                                .member("bob")
                                .filter(id -> from != Phase.AWAITING_RESET || id.equals(bob.self()))
                                .isPresent());
        MemberId evicted = inView ? alice.view().member("bob").orElseThrow() : bob.self();

        switch (happening) {
            case CLOSE -> host.onLoop(bob::close);
            case LEAVE -> host.onLoop(bob::leave);
            case TRANSPORT_FAILS -> host.fail();
            case CALLBACK_FAILS -> breakCallbacks();
            case EVICTION -> {
                if (inView) {
                    alice.evict(evicted);
                }
                alice.status();
            }
        }
        bob.status();
        boolean rejoinsAtOnce =
                happening == Happening.EVICTION && (from == Phase.RUNNING || from == Phase.AWAITING_RESET);
        network.runUntil(
                restsIn.name(),
                () -> phase() == restsIn && !(rejoinsAtOnce && bob.self().equals(evicted)));

        application.callbacks.open();
        liftFaults();

        if (happening == Happening.EVICTION && !from.isClosing()) {
            assertRunsAgainAfter(evicted);
            return;
        }
        boolean mustFail = from == Phase.FAILED
                || (happening == Happening.TRANSPORT_FAILS && from != Phase.CLOSED)
                || (happening == Happening.CALLBACK_FAILS && !from.hasStopped());
        assertEnds(mustFail ? Phase.FAILED : Phase.CLOSED);

        assertThat(application.recorderClosed).isTrue();
        if (happening == Happening.LEAVE
                && Set.of(Phase.LOADING, Phase.RECOVERING, Phase.INSTALLING, Phase.RUNNING)
                        .contains(from)) {
            network.runUntil(
                    "alice's view without bob", () -> alice.view().member("bob").isEmpty());
        }
    }

    @ParameterizedTest
    @EnumSource(Phase.class)
    void aStuckListenerKeepsNoPhaseFromClosing(Phase from) {
        holdIn(from);
        application.callbacks.shut();
        var unused = bob.read(() -> {
            application.callbacks.pass();
            return null;
        });
        network.runUntil("a stuck callback", () -> from.hasStopped() || application.callbacks.waiting() > 0);

        closeAndLetTheTimeRunOut();

        assertEnds(from == Phase.FAILED ? Phase.FAILED : Phase.CLOSED);
    }

    @ParameterizedTest
    @EnumSource(
            value = Phase.class,
            mode = EnumSource.Mode.EXCLUDE,
            names = {"CLOSED", "FAILED"})
    void aStuckRecorderKeepsNoPhaseFromClosing(Phase from) {
        holdIn(from);
        application.recording.shut();
        host.impatient = true;
        if (from == Phase.RUNNING || from == Phase.AWAITING_RESET) {
            alice.multicast(new byte[1]);
            network.runUntil("a stuck recorder", () -> application.recording.waiting() > 0);
        }
        application.callbacks.open();

        closeAndLetTheTimeRunOut();

        assertEnds(Phase.CLOSED);
        assertThat(network.warnings).anyMatch(line -> line.contains("its recorder is stuck"));
        application.recording.open();
        network.runUntil("the recorder's close", () -> application.recorderClosed);
    }

    private void holdIn(Phase phase) {
        build(phase == Phase.RECOVERING || phase == Phase.STOPPING);
        switch (phase) {
            case NEW -> {}
            case SEEKING -> {
                network.isolate("bob");
                startJoining();
            }
            case LOADING -> {
                host.helpers.shut();
                startJoining();
            }
            case RECOVERING -> {
                joinBob();
                host.onLoop(bob::close);
                network.result(closed);
                application.recorderClosed = false;
                build(true);
                host.journal.shut();
                startJoining();
            }
            case INSTALLING -> {
                application.callbacks.shut();
                startJoining();
                network.runUntil("restore", () -> application.callbacks.waiting() > 0);
            }
            case AWAITING_RESET -> evictWhileTheRemovalCannotClose();
            case RUNNING -> joinBob();
            case EXPELLED -> {
                blockInOnMessage();
                alice.evict(bob.self());
            }
            case DRAINING -> {
                blockInOnMessage();
                host.onLoop(bob::close);
            }
            case LEAVING -> {
                joinBob();
                network.isolate("bob");
                host.onLoop(bob::close);
            }
            case STOPPING -> {
                joinBob();
                host.journal.shut();
                closeWithTheJournalHeld();
            }
            case CLOSED -> {
                joinBob();
                host.onLoop(bob::close);
                network.result(closed);
            }
            case FAILED -> {
                joinBob();
                host.fail();
            }
        }
        network.runUntil(phase.name(), () -> phase() == phase);
    }

    /** Draining may wait for a sync, which the held journal never makes, so the close must run into its timeout. */
    private void closeWithTheJournalHeld() {
        host.onLoop(bob::close);
        bob.status();
        network.advance(Duration.ofHours(1));
    }

    private void evictWhileTheRemovalCannotClose() {
        join("carol");
        joinBob();
        network.isolate("bob");
        network.isolate("carol");
        bob.multicast("lost".getBytes(UTF_8));
        network.result(bob.whenDelivered(bob.token()));
        bob.status();
        alice.evict(bob.self());
        alice.status();
        network.heal("bob");
    }

    private void blockInOnMessage() {
        joinBob();
        application.callbacks.shut();
        alice.multicast(new byte[1]);
        network.runUntil("onMessage", () -> application.callbacks.waiting() > 0);
    }

    /** A callback that is running throws. Where none is, the executor refuses the next. */
    private void breakCallbacks() {
        if (application.callbacks.waiting() > 0) {
            application.throwing = true;
            application.callbacks.open();
        } else {
            executor.shutdown();
            // A task that is still draining the queue would take the read along, and nothing would be refused.
            network.runUntil("an idle executor", executor::isTerminated);
            var unused = bob.read(() -> null);
        }
        network.runUntil(
                "the failure", () -> phase().hasStopped() || bob.state().failure() != null);
    }

    private void liftFaults() {
        host.helpers.open();
        host.journal.open();
        network.heal("bob");
        network.heal("carol");
    }

    private void closeAndLetTheTimeRunOut() {
        host.onLoop(bob::close);
        bob.status();
        liftFaults();
        network.runUntil("the close", Duration.ofHours(1), closed::isDone);
    }

    private void assertRunsAgainAfter(MemberId evicted) {
        network.runUntil(
                "a new incarnation",
                () -> bob.status().state() == GroupStatus.State.MEMBER
                        && !bob.self().equals(evicted));
        assertThat(application.resets).isNotEmpty();
        assertThat(joined).succeedsWithin(Duration.ofSeconds(30));
        network.result(alice.whenDelivered(
                CausalToken.of(List.of(bob.multicast(new byte[1]).id()))));
    }

    private void assertEnds(Phase last) {
        network.runUntil("the end", closed::isDone);
        assertThat(phase()).isEqualTo(last);
        assertThat(bob.status().state().name()).isEqualTo(last.name());
        assertThat(closed.isCompletedExceptionally()).isEqualTo(last == Phase.FAILED);
        assertThat(neverDue).isCompletedExceptionally();
        assertThat(joined == null || joined.isDone()).as("the join has ended").isTrue();
        assertThatThrownBy(() -> bob.multicast(new byte[1])).isInstanceOf(NotMemberException.class);
        assertThat(host.isClosed()).isTrue();
        assertThat(host.workers).hasValue(0);
    }

    private void build(boolean durable) {
        host = network.host("bob");
        CausalGroup.Builder builder = host.member()
                .stateTransfer(application)
                .recorder(application.recorder())
                .deliveryExecutor(executor);
        bob = (GroupMember) (durable ? builder.dataDirectory(directory) : builder).build();
        closed = bob.whenClosed();
        neverDue = bob.whenMembers(100);
    }

    private void startJoining() {
        joined = bob.joinAsync(application);
    }

    private void joinBob() {
        startJoining();
        network.result(joined);
    }

    private Group join(String name) {
        TestApplication other = new TestApplication();
        Group group = network.host(name).member().stateTransfer(other).build();
        network.result(group.joinAsync(other));
        return group;
    }

    private Phase phase() {
        return bob.state().phase();
    }
}
