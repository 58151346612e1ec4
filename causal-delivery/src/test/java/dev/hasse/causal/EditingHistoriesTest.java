package dev.hasse.causal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.hasse.Message;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Replays two recorded sessions of shared editing (Seph Gentle's editing-traces, CC BY 4.0) through the ordering code. */
class EditingHistoriesTest {
    private static final Path HISTORIES = Path.of(System.getProperty("hasse.root"), "../shared/traces/histories");
    private static final long SEED = 20;

    /** An edit, with its vector worked out from the recorded parents alone. */
    private record Edit(int author, EventId id, Set<EventId> parents, Map<MemberId, Long> time) {}

    @ParameterizedTest
    @ValueSource(strings = {"friendsforever.tsv", "clownschool.tsv"})
    void everyEventGetsExactlyItsRecordedParents(String file) throws IOException {
        assumeTrue(
                System.getenv("CI") != null || Files.isDirectory(HISTORIES), "the histories are not at " + HISTORIES);
        List<Edit> edits = read(HISTORIES.resolve(file));
        int count = 1 + edits.stream().mapToInt(Edit::author).max().orElseThrow();
        List<MemberId> members = new ArrayList<>();
        for (int author = 0; author <= count; author++) {
            members.add(member(author));
        }
        List<Author> authors =
                members.stream().map(id -> new Author(members, id)).toList();
        Map<EventId, byte[]> frames = new LinkedHashMap<>();
        long[][] received = new long[count][count];

        for (Edit edit : edits) {
            Author author = authors.get(edit.author());
            for (int other = 0; other < count; other++) {
                long seen = other == edit.author() ? 0 : edit.time().getOrDefault(member(other), 0L);
                while (received[edit.author()][other] < seen) {
                    author.receive(frames.get(new EventId(member(other), ++received[edit.author()][other])));
                }
            }
            assertMatches(author.write(""), edit);
            frames.put(edit.id(), author.encode());
        }

        System.out.println("seed " + SEED);
        List<byte[]> shuffled = new ArrayList<>(frames.values());
        Collections.shuffle(shuffled, new Random(SEED));
        Author reader = authors.get(count);
        shuffled.forEach(reader::receive);
        Map<EventId, Edit> unseen = new HashMap<>();
        edits.forEach(edit -> unseen.put(edit.id(), edit));
        for (Message message : reader.delivered) {
            Edit edit = unseen.remove(message.event().id());
            assertMatches(message.event(), edit);
            assertThat(edit.parents()).noneMatch(unseen::containsKey);
        }
        assertThat(unseen).isEmpty();
        assertThat(edits).hasSizeGreaterThan(20_000);
    }

    private static void assertMatches(Event event, Edit edit) {
        assertThat(List.of(event.id(), event.predecessors(), event.time().toMap()))
                .isEqualTo(List.of(edit.id(), edit.parents(), edit.time()));
    }

    private static List<Edit> read(Path file) throws IOException {
        List<Edit> edits = new ArrayList<>();
        for (String line : Files.readAllLines(file)) {
            String[] fields = line.split("\t", -1);
            int author = Integer.parseInt(fields[1]);
            Set<EventId> parents = new HashSet<>();
            Map<MemberId, Long> time = new HashMap<>();
            for (String index : fields[2].isEmpty() ? new String[0] : fields[2].split(",", -1)) {
                Edit parent = edits.get(Integer.parseInt(index));
                parents.add(parent.id());
                parent.time().forEach((member, sequence) -> time.merge(member, sequence, Math::max));
            }
            long sequence = time.merge(member(author), 1L, Long::sum);
            edits.add(new Edit(author, new EventId(member(author), sequence), parents, time));
        }
        return edits;
    }

    private static MemberId member(int author) {
        return new MemberId("author" + author, 1);
    }
}
