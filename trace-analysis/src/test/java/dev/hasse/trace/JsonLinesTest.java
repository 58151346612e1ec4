package dev.hasse.trace;

import static dev.hasse.trace.Traces.errors;
import static dev.hasse.trace.Traces.event;
import static dev.hasse.trace.Traces.execution;
import static dev.hasse.trace.Traces.jsonLines;
import static dev.hasse.trace.Traces.lines;
import static dev.hasse.trace.Traces.only;
import static dev.hasse.trace.Traces.read;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.Order;
import dev.hasse.time.VectorTime;
import dev.hasse.tracking.TraceWriter;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonLinesTest {
    private static final MemberId ALICE = new MemberId("alice", 10);
    private static final MemberId BOB = new MemberId("bob", 20);
    private static final MemberId NEW_BOB = new MemberId("bob", 30);
    private static final VectorTime ZERO = VectorTime.of(Map.of());

    private final List<Event> chain = chain(ALICE, BOB, ALICE, BOB, ALICE, NEW_BOB, ALICE);

    @TempDir
    Path directory;

    @Test
    void aLateJoinersFileReadsAloneAndMergesWithTheOthers() throws IOException {
        Path early = record("alice", 0, 5);
        Path late = record("bob", 3, 7);
        Trace alone = Trace.read(late);
        assertThat(alone.warnings()).isEmpty();
        assertThat(lines(only(alone).events())).containsExactly("bob@20:2", "alice:3", "bob@30:1", "alice:4");
        for (Trace merged : List.of(Trace.read(early, late), Trace.read(late, early, late))) {
            assertThat(merged.warnings()).isEmpty();
            assertThat(only(merged).events()).isEqualTo(chain);
            assertThat(only(merged).events())
                    .extracting(Event::time)
                    .isEqualTo(chain.stream().map(Event::time).toList());
        }
    }

    @Test
    void aResetLeavesAGapThatAnotherFileCanFill() throws IOException {
        record("bob", 0, 2);
        Path reset = record("bob", 5, 7);
        Trace alone = Trace.read(reset);
        assertThat(lines(alone.warnings())).singleElement().asString().contains("alice@10:2-3 are in no file");
        assertThat(event(only(alone), "bob@20:1").compare(event(only(alone), "bob@30:1")))
                .isEqualTo(Order.BEFORE);
        assertThat(Trace.read(reset, record("alice", 0, 7)).warnings()).isEmpty();
    }

    @Test
    void aDurableRestartAppendsAfterATornLineAndRepeatsEvents() throws IOException {
        Files.writeString(record("alice", 0, 4), "{\"id\":\"alice@10:3\",\"ti", APPEND);
        Trace trace = Trace.read(record("alice", 2, 7));
        assertThat(trace.warnings()).isEmpty();
        assertThat(only(trace).events()).isEqualTo(chain);
    }

    @Test
    void aFileCutAtAnyByteReadsUpToItsLastWholeLine() throws IOException {
        byte[] whole = Files.readAllBytes(record("alice", 0, 4));
        for (int length = 0; length <= whole.length; length++) {
            String kept = new String(whole, 0, length, UTF_8);
            long events = kept.lines().filter(line -> line.endsWith("✓\"}")).count();
            if (events == 0) continue;
            Trace trace = new TraceReader()
                    .add("f", new ByteArrayInputStream(whole, 0, length))
                    .read();
            assertThat(only(trace).events()).isEqualTo(chain.subList(0, (int) events));
            assertThat(lines(trace.warnings()))
                    .hasSize(kept.stripTrailing().endsWith("✓\"}") ? 0 : 1)
                    .allMatch(warning -> warning.contains("cut short"));
        }
    }

    @Test
    void eventsLostInACrashMayBeNamedByTheSurvivors() {
        String crashed = jsonLines("{'id':'a:1','time':{'a':1}}") + "{\"id\":\"a:2\",\"t";
        String survivor = jsonLines("{'id':'b:1','time':{'a':2,'b':1}}");
        for (Trace trace : List.of(read(crashed, survivor), read(crashed + survivor))) {
            assertThat(lines(trace.warnings())).hasSize(2).allMatch(warning -> warning.contains("cut short"));
            assertThat(only(trace).statistics().orderedPairs()).isEqualTo(1);
        }
    }

    @Test
    void recordsOfOneEventAddUp() {
        TraceEvent event = execution(
                        jsonLines("{'id':'a:1','fields':{'x':'1'}}"),
                        jsonLines("{'id':'a:1','time':{'a':1},'text':'hi','fields':{'x':'9','y':[2, {'z':null}]}}"))
                .events()
                .get(0);
        assertThat(event.text()).isEqualTo("hi");
        assertThat(event.fields()).containsExactly(Map.entry("x", "1"), Map.entry("y", "[2, {\"z\":null}]"));
    }

    @Test
    void whateverTheWriterAcceptsCanBeRead() throws IOException {
        Path file = directory.resolve("odd.jsonl");
        String longName = "n".repeat(100_000);
        Map<String, String> tooMany = new HashMap<>();
        for (int i = 0; i <= 10_000; i++) tooMany.put("field" + i, "");
        try (TraceWriter writer = TraceWriter.builder().create(file)) {
            writer.write(chain.get(0), "\0\u2028😀", Map.of("half \uD83D", "", longName, "long"));
            assertThatIllegalArgumentException().isThrownBy(() -> writer.write(chain.get(1), "", tooMany));
        }
        assertThat(only(Trace.read(file)).events()).singleElement().satisfies(event -> {
            assertThat(event.text()).isEqualTo("\0\u2028😀");
            assertThat(event.fields()).containsOnlyKeys("half \uFFFD", longName);
        });
    }

    @Test
    void sequenceNumbersMayBeHuge() {
        Execution execution = execution(jsonLines(
                "{'type':'start','cut':{'a':9223372036854775806}}",
                "{'id':'a:9223372036854775807','time':{'a':9223372036854775807}}"));
        assertThat(event(execution, "a:9223372036854775807").id().sequence()).isEqualTo(Long.MAX_VALUE);
    }

    @Test
    void additionsAreIgnoredButAnotherVersionIsRefused() {
        assertThat(read(jsonLines("{'type':'weather'}", "{'id':'a:1','colour':{'r':[1]}}"))
                        .warnings())
                .isEmpty();
        assertThat(errors("{\"version\":2,\"format\":\"hasse-trace\"}\n"))
                .containsExactly("f0:1: this is hasse-trace version 2, but this release reads hasse-trace version 1");
        assertThat(read("{\"format\":\"hasse-trace\",\"version\":1.0}\n{\"id\":\"a:1\"}")
                        .warnings())
                .isEmpty();
        assertThat(lines(read("{\"id\":\"a:1\"}").warnings()))
                .singleElement()
                .asString()
                .contains("header is missing");
    }

    @Test
    void predecessorsThatAreNotTheImmediateOnesAreAWarning() {
        Trace trace = read(jsonLines("{'id':'a:1'}", "{'id':'b:1','time':{'a':1,'b':1},'predecessors':[]}"));
        assertThat(lines(trace.warnings()))
                .singleElement()
                .asString()
                .startsWith("f0:3: b:1 lists")
                .endsWith("[a:1]");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{'id':'a:1';{'id':'a:1'} | f0:2: this line is not a JSON object",
                "{'id':'a:1'};{'id':'a:2',} | f0:3: this line is not a JSON object",
                "{'text':'x'} | f0:2: this line lacks \"id\"",
                "{'id':'a:0'} | f0:2: \"a:0\" is not an id",
                "{'id':'a:1','time':{'a':2}} | f0:2: a:1 must have 1 for its own host in its time, but has 2",
                "{'id':'a:1','predecessors':'b:1'} | f0:2: predecessors must be an array",
                "{'id':'a:1','predecessors':['b:1']} | f0:2: this clock names b:1, which is in no file",
                "{'id':'a:1','predecessors':['b:1']};{'id':'b:1','predecessors':['a:1']} | f0:3: there is a cycle",
                "{'id':'a:1','predecessors':['a:2']} | f0:2: there is a cycle",
                "{'id':'b:1'};{'id':'a:1','time':{'a':1},'predecessors':['b:1']} | f0:3: b:1 is listed as a predecessor",
                "{'id':'a:1','time':{'a':1}};{'id':'a:1','time':{'a':1,'b':1}} | f0:3: a:1 has another time here",
                "{'type':'start','cut':{'a':2}};{'id':'a:4'} | f0:3: the counter of a starts at 4, not at 3",
                "{'id':'a:1','time':{'a':1}};{'id':'b:1','time':{'b':1}};{'type':'rendezvous','send':'a:1','receive':'b:1'}"
                        + " | f0:4: the rendezvous of a:1 and b:1 contradicts the times",
            })
    void damageIsReportedWithItsLine(String lines, String error) {
        assertThat(errors(jsonLines(lines.split(";", -1))))
                .singleElement()
                .asString()
                .startsWith(error);
    }

    /** Appends a start, and a stretch of the chain, to a member's file. */
    private Path record(String member, int from, int to) throws IOException {
        Path file = directory.resolve(member + ".jsonl");
        try (TraceWriter writer = TraceWriter.builder().append(file)) {
            writer.onStart(ALICE, from == 0 ? ZERO : chain.get(from - 1).time());
            for (Event event : chain.subList(from, to)) writer.write(event, "é ✓");
        }
        return file;
    }

    private static List<Event> chain(MemberId... senders) {
        List<Event> events = new ArrayList<>();
        Map<MemberId, Long> clock = new HashMap<>();
        for (MemberId sender : senders) {
            EventId id = new EventId(sender, clock.merge(sender, 1L, Long::sum));
            Set<EventId> before = events.isEmpty()
                    ? Set.of()
                    : Set.of(events.get(events.size() - 1).id());
            events.add(Event.of(id, VectorTime.of(clock), before));
        }
        return events;
    }
}
