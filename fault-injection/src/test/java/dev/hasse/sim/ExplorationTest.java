package dev.hasse.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.Message;
import dev.hasse.Reset;
import dev.hasse.StateTransfer;
import dev.hasse.causal.CausalGroup;
import dev.hasse.time.Event;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExplorationTest {
    private final List<String> printed = new ArrayList<>();

    @TempDir
    Path traces;

    /** A set that only grows. */
    static final class Tags implements GroupListener, StateTransfer {
        final Set<String> tags = new TreeSet<>();
        final Consumer<Message> onMessage;
        final Group group;

        Tags(CausalGroup.Builder member, Consumer<Message> onMessage) {
            this.onMessage = onMessage;
            group = member.stateTransfer(this).build();
        }

        static Tags start(CausalGroup.Builder member) {
            return start(member, message -> {});
        }

        static Tags start(CausalGroup.Builder member, Consumer<Message> onMessage) {
            Tags tags = new Tags(member, onMessage);
            var unused = tags.group.joinAsync(tags);
            return tags;
        }

        Event add(String tag) {
            return group.multicast(tag.getBytes(UTF_8));
        }

        CompletableFuture<String> confirm(String tag) {
            return group.whenReplicated(add(tag).id()).thenApply(confirmed -> tag);
        }

        @Override
        public void onMessage(Message message) {
            onMessage.accept(message);
            tags.add(message.text());
        }

        @Override
        public void onReset(Reset reset) {
            reset.undelivered().forEach(lost -> add(lost.text()));
        }

        @Override
        public Snapshot snapshot() {
            byte[] state = String.join("\n", tags).getBytes(UTF_8);
            return out -> out.write(state);
        }

        @Override
        public void restore(InputStream in) throws IOException {
            tags.clear();
            new String(in.readAllBytes(), UTF_8).lines().forEach(tags::add);
        }
    }

    @Test
    @SuppressWarnings("FutureReturnValueIgnored") // converges waits for it.
    void aPassingRunSaysWhatItReachedAndCountsRefusalsAsSkipped() {
        Exploration.Report report = adding(Tags::start)
                .request("confirm", (tags, random) -> tags.confirm("order" + random.nextInt()))
                .converges(tags -> tags.group.read(() -> List.copyOf(tags.tags)))
                .finalCheck(
                        "every confirmed order is there", ending -> !ending.confirmationsHold() || hasOrders(ending))
                .seeds(1, 20)
                .run();

        assertThat(report.runs()).isEqualTo(20);
        for (String action : List.of("add", "confirm")) {
            assertThat(report.performed(action)).isGreaterThan(report.skipped(action));
            assertThat(report.skipped(action)).isPositive();
        }
        assertThat(Stream.of("resets", "restarts", "concurrent writes").map(report.runsReaching()::get))
                .allMatch(runs -> runs > 0);
        assertThat(printed).singleElement().asString().contains("20 runs passed", "\"add\": ", " with resets");
    }

    @Test
    void aWeakTestIsVisible() {
        calm(Tags::start).members(1, 1).seeds(1, 2).run();

        assertThat(printed.get(0)).contains("Never reached: concurrent writes", "restarts", "resets");
    }

    @Test
    void aFinalCheckThatAsksMoreThanHassePromisesIsToldSo() {
        String report = failure(explore(Tags::start)
                .request("confirm", (tags, random) -> tags.confirm("order" + random.nextInt(100)))
                .finalCheck("every confirmed order is there", ExplorationTest::hasOrders)
                .shrinkBudget(0, Duration.ZERO));

        assertThat(report)
                .contains("the final check \"every confirmed order is there\" does not hold")
                .contains("\"confirm\" was answered with [order", "confirmationsHold() is false");
        assertThat(report.lines()).hasSizeLessThanOrEqualTo(60);
    }

    @Test
    void aBrokenInvariantIsShrunkToTheStepsThatBreakIt() throws IOException {
        String report = failure(twoTagsAtMost());

        assertThat(report)
                .contains("the invariant \"at most two\" does not hold at alice", "alice has [tag")
                .contains("Shrunk to 3 steps of 1 member,", "3.", "alice sends m3 \"tag");
        Path trace = Path.of(report.substring(report.indexOf("hasse trace view ") + 17));
        assertThat(trace).hasParent(traces);
        assertThat(Files.readAllLines(trace))
                .filteredOn(line -> line.contains("tag"))
                .hasSize(3);
    }

    @Test
    void shrinkingStopsAtItsBudgetAndSaysSo() {
        AtomicInteger runs = new AtomicInteger();
        String report = failure(twoTagsAtMost()
                .beforeEachRun(simulation -> runs.incrementAndGet())
                .shrinkBudget(3, Duration.ofHours(1)));

        assertThat(report).contains("in 3 runs, when the budget for shrinking ran out");
        assertThat(runs).as("found, repeated, three tries, told").hasValue(6);
    }

    @Test
    void aReplayIsRefusedIfItWouldBeAnotherRun() {
        String code = failure(twoTagsAtMost()).replaceAll("(?s).*\\.replay\\(\"(.*?)\"\\).*", "$1");
        String wrapped = " " + code.substring(0, 9) + "\r\n  " + code.substring(9);

        assertThat(failure(twoTagsAtMost().action("later", (tags, random) -> {}).replay(wrapped)))
                .contains("The run has 3 steps of 1 member");
        assertThatIllegalArgumentException()
                .isThrownBy(explore(Tags::start)
                        .action("other", (tags, random) -> {})
                        .replay(code)::run)
                .withMessageContaining("other actions");
        for (int length = 0; length < code.length(); length++) {
            assertThatIllegalArgumentException()
                    .isThrownBy(twoTagsAtMost().replay(code.substring(0, length))::run)
                    .withMessageContaining("replay code");
        }
    }

    @Test
    void anAssertionInACallbackNamesTheMessageAndItsLine() {
        AssertionError error = error(calm(member -> Tags.start(
                member, message -> assertThat(message.text()).as("the tag").isEmpty())));

        assertThat(error)
                .hasMessageContainingAll("at alice, while delivering m1 \"tag", "the tag", "thrown at ExplorationTest")
                .hasMessageContaining("Shrunk to 1 step of 1 member")
                .hasCauseInstanceOf(AssertionError.class);
    }

    @Test
    void anExceptionFromTheServiceFailsTheRunWhereverItIsThrown() {
        IllegalStateException bug = new IllegalStateException("out of ink");
        assertThat(error(calm(member -> Tags.start(member, message -> {
                    throw bug;
                }))))
                .hasMessageContainingAll("while delivering m1", "IllegalStateException: out of ink")
                .hasCause(bug);
        assertThat(failure(calm(Tags::start).action("print", (tags, random) -> {
                    throw new IOException("out of paper");
                })))
                .contains("the action \"print\" threw at alice: java.io.IOException: out of paper");
        assertThat(failure(calm(Tags::start)
                        .request(
                                "ask",
                                (tags, random) -> tags.confirm("a")
                                        .thenAccept(tag -> assertThat(tag).isEqualTo("b")))))
                .contains("the action \"ask\" failed at alice", "expected");
        assertThat(failure(calm(member -> {
                    throw bug;
                })))
                .contains("the start threw at alice", "out of ink");
    }

    @Test
    void usersTextCannotSteerATerminal() {
        String report = failure(explore(Tags::start)
                .without(Fault.values())
                .action("add\u001b[2J", (tags, random) -> tags.add("\u001b[31m\u0000" + "x".repeat(5000)))
                .invariant("empty\u0007", tags -> tags.tags.isEmpty())
                .converges(tags -> tags.tags));

        assertThat(report.replace("\n", "")).doesNotContainPattern("\\p{Cntrl}").contains("(5006 bytes)");
        assertThat(report.lines()).allMatch(line -> line.length() < 320);
    }

    @Test
    void payloadsAreShownAsTheTestAsksUnlessThatFails() {
        assertThat(failure(twoTagsAtMost().describePayloads(payload -> "a tag of " + payload.length)))
                .contains("sends m1 a tag of ");
        assertThat(failure(twoTagsAtMost().describePayloads(payload -> "" + payload[99])))
                .contains("sends m1 \"tag");
    }

    @Test
    void aTraceThatCannotBeWrittenDoesNotCostTheReport() throws IOException {
        Path file = Files.writeString(traces.resolve("a file"), "mine");

        assertThat(failure(twoTagsAtMost().traceDirectory(file)))
                .contains("Shrunk to 3 steps", "The trace could not be written");
        assertThat(file).hasContent("mine");
    }

    @Test
    void aServiceThatIsNotDeterministicIsToldWhereItsRunsPart() {
        AtomicInteger outlivesTheRun = new AtomicInteger();
        Exploration<Tags> exploration = explore(Tags::start)
                .without(Fault.values())
                .action("add", (tags, random) -> tags.add("id" + outlivesTheRun.incrementAndGet()));

        assertThat(failure(exploration))
                .contains("Seed 1: the service is not deterministic", "first differ here", "sends \"id");
        assertThat(failure(exploration.invariant("empty", tags -> tags.tags.isEmpty())))
                .contains("not deterministic", "One of the runs failed", "\"empty\"")
                .doesNotContain("Shrunk");
    }

    @Test
    void aServiceWithAThreadOfItsOwnIsToldSo() {
        assertThat(failure(calm(Tags::start)
                        .action(
                                "later",
                                (tags, random) -> CompletableFuture.runAsync(
                                                () -> tags.add("x"), task -> new Thread(task, "worker").start())
                                        .join())))
                .contains("not deterministic", "from the thread \"worker\"");
    }

    @Test
    void aServiceMayWaitForItsJoinSetItsOwnDirectoryAndUseTimers() {
        Simulation[] run = new Simulation[1];
        Exploration.Report report = explore(member -> {
                    Tags tags = new Tags(member.dataDirectory(Path.of("/var/lib/tags")), message -> {});
                    tags.group.join(tags);
                    return tags;
                })
                .durable(true)
                .beforeEachRun(simulation -> run[0] = simulation)
                .request("later", (tags, random) -> {
                    CompletableFuture<Duration> due = new CompletableFuture<>();
                    run[0].schedule(Duration.ofMillis(1), () -> due.complete(run[0].elapsed()));
                    return due.thenApply(now -> tags.add("at " + now));
                })
                .converges(tags -> tags.tags)
                .seeds(1, 10)
                .run();

        assertThat(report.performed("later")).isPositive();
        assertThat(report.runsReaching().get("replayed messages")).isPositive();
    }

    @Test
    void anActionThatWaitsOutAFaultIsToldToBeARequest() {
        assertThat(failure(explore(Tags::start)
                        .action(
                                "confirm",
                                (tags, random) -> tags.confirm("order").get())
                        .shrinkBudget(0, Duration.ZERO)))
                .contains("the action \"confirm\" has waited for 10 minutes", "make it a request");
    }

    @Test
    void commonMistakesAreExplained() {
        assertThat(failure(calm(member -> new Tags(member, message -> {})))).contains("call joinAsync");
        assertThat(failure(calm(Tags::start).converges(tags -> tags))).contains("Tags has no equals method");
        assertThat(failure(calm(member -> Tags.start(member.mayFound(false))).shrinkBudget(0, Duration.ZERO)))
                .contains("no member could join");
        assertThatIllegalStateException().isThrownBy(explore(Tags::start)::run).withMessageContaining("action");
        assertThatThrownBy(() -> calm(Tags::start).action("add", (tags, random) -> {}))
                .hasMessageContaining("\"add\" was added before");
        assertThatIllegalArgumentException().isThrownBy(() -> calm(Tags::start).members(3, 17));
        assertThatIllegalArgumentException().isThrownBy(() -> calm(Tags::start).members(3, 2));
        assertThatIllegalArgumentException().isThrownBy(() -> calm(Tags::start).seeds(2, 1));
        assertThatIllegalArgumentException().isThrownBy(() -> calm(Tags::start).seeds(Long.MIN_VALUE, Long.MAX_VALUE));
        assertThat(calm(Tags::start).seeds(Long.MAX_VALUE, Long.MAX_VALUE).run().runs())
                .isOne();
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({
        "LOSS, of frames are lost",
        "DELAYS, frames take up to|: only \\d",
        "PARTITIONS, the network splits|: cut|held back|heartbeats pass",
        "PAUSES, is paused|listener is stalled|listener takes",
        "CRASHES, crashes|loses power|loses its disk|nearly full",
        "LEAVES, ' (leaves|closes)$'",
        "EVICTIONS, is asked to evict|stamps (\\w+)@\\S+ remove (?!\\1)",
        "CLOCK_SHIFTS, wall clock jumps",
        "TORN_WRITES, loses power",
        "FULL_DISKS, nearly full",
        "LOST_DISKS, loses its disk"
    })
    void aFaultHappensUnlessItIsTurnedOff(Fault fault, String sign) {
        Set<Fault> others = EnumSet.complementOf(EnumSet.of(fault, Fault.CRASHES));
        // A restart removes the member's old incarnation, which reads like an eviction.
        Set<Fault> off =
                fault == Fault.EVICTIONS ? Set.of(fault, Fault.CRASHES, Fault.LEAVES, Fault.JOINS) : Set.of(fault);

        assertThat(timeline(others)).anyMatch(line -> line.matches(".*(?:" + sign + ").*"));
        assertThat(timeline(off)).noneMatch(line -> line.matches(".*(?:" + sign + ").*"));
    }

    @Test
    void withNoFaultsEveryActionIsDoneInOneSettledGroup() {
        Exploration.Report report = calm(Tags::start)
                .members(3, 3)
                .invariant(
                        "the group is whole",
                        tags -> tags.group.view().members().size() == 3)
                .seeds(1, 5)
                .run();

        assertThat(report.skipped("add")).isZero();
        assertThat(report.runsReaching()).containsEntry("confirmations that hold", 5L);
    }

    private List<String> timeline(Set<Fault> off) {
        List<String> lines = new ArrayList<>();
        adding(Tags::start)
                .durable(true)
                .without(off.toArray(Fault[]::new))
                .beforeEachRun(simulation -> simulation.timeline(lines::add))
                .converges(tags -> tags.tags)
                .seeds(1, 20)
                .run();
        return lines;
    }

    private static boolean hasOrders(Exploration.Ending<Tags> ending) {
        List<String> confirmed = ending.answers("confirm", String.class);
        return ending.members().values().stream().allMatch(tags -> tags.tags.containsAll(confirmed));
    }

    private Exploration<Tags> twoTagsAtMost() {
        return calm(Tags::start)
                .invariant("at most two", tags -> tags.tags.size() <= 2)
                .converges(tags -> tags.tags);
    }

    private Exploration<Tags> calm(Function<CausalGroup.Builder, Tags> start) {
        return adding(start).without(Fault.values());
    }

    private Exploration<Tags> adding(Function<CausalGroup.Builder, Tags> start) {
        return explore(start).action("add", (tags, random) -> tags.add("tag" + random.nextInt(1000)));
    }

    private Exploration<Tags> explore(Function<CausalGroup.Builder, Tags> start) {
        return Exploration.of(start).traceDirectory(traces).output(printed::add);
    }

    private static String failure(Exploration<?> exploration) {
        return error(exploration).getMessage();
    }

    private static AssertionError error(Exploration<?> exploration) {
        AssertionError error = catchThrowableOfType(AssertionError.class, exploration::run);
        assertThat(error).as("the failure").isNotNull();
        return error;
    }
}
