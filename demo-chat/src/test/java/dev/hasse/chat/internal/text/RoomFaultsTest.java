package dev.hasse.chat.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.sim.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random talk on a bad network, with partitions, evictions and newcomers. */
class RoomFaultsTest {
    private static final List<String> NAMES = List.of("alice", "bob", "carol");

    static LongStream seeds() {
        return LongStream.rangeClosed(1, 25);
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void everyoneEndsWithEveryLineOnceAndGivesTheSameAnswers(long seed) {
        Random random = new Random(seed);
        try (Simulation sim = Simulation.create(seed)) {
            List<Person> people = new ArrayList<>();
            NAMES.forEach(name -> people.add(enter(sim, name)));
            sim.settle();
            List<String> typed = new ArrayList<>();
            for (int round = 0; round < 3; round++) {
                sim.loss(0.1);
                sim.repeats(0.1);
                sim.reordering(0.3, Duration.ofMillis(50));
                talk(sim, people, random, typed);
                String apart = NAMES.get(random.nextInt(NAMES.size()));
                sim.partition(
                        Set.of(apart),
                        Set.copyOf(NAMES.stream()
                                .filter(name -> !name.equals(apart))
                                .toList()));
                talk(sim, people, random, typed);
                sim.runFor(Duration.ofSeconds(random.nextInt(40)));
                sim.heal();
                sim.settle();
            }
            people.add(enter(sim, "dave"));
            sim.settle();
            sim.check();

            Person late = people.get(3);
            List<String> questions = new ArrayList<>(List.of("/relate t0 t1", "/relate t1 t2", "/relate t2 t0"));
            late.room.transcript().lines().forEach(line -> questions.add("/why " + line.id()));
            List<String> answers = late.type(questions.toArray(String[]::new));
            assertThat(answers).noneMatch(answer -> answer.startsWith("!"));
            for (Person person : people) {
                assertThat(person.kept()).as("seed %d", seed).containsExactlyInAnyOrderElementsOf(typed);
                assertThat(person.shown()).as("seed %d", seed).containsAll(typed);
                assertThat(person.type(questions.toArray(String[]::new)))
                        .as("seed %d", seed)
                        .isEqualTo(answers);
            }
        }
    }

    private static Person enter(Simulation sim, String name) {
        return new Person(sim, sim.member(name).evictAfter(Duration.ofSeconds(20)));
    }

    private static void talk(Simulation sim, List<Person> people, Random random, List<String> typed) {
        for (int n = 0; n < 10; n++) {
            String text = "line " + typed.size();
            people.get(random.nextInt(people.size())).type("/thread t" + random.nextInt(3), text);
            typed.add(text);
            sim.runFor(Duration.ofMillis(random.nextInt(20)));
        }
    }
}
