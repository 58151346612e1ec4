package dev.hasse.sim.planted;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.hasse.sim.Exploration;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An exploration with its defaults finds realistic bugs, tells each in a few steps, and passes once it is fixed. */
@Tag("slow")
class PlantedBugsTest {
    @TempDir
    Path traces;

    @ParameterizedTest
    @EnumSource
    void isFoundWithin200SeedsAndToldInTenSteps(PlantedBug bug) {
        String report = failure(bug.exploration(true).seeds(1, 200));

        assertThat(report).contains(bug.verdict, bug.cause).doesNotContain("ran out");
        assertThat(report.lines()).as(report).hasSizeLessThanOrEqualTo(60);
        assertThat(steps(report)).as(report).hasSizeBetween(1, 10);

        String code = report.replaceAll("(?s).*\\.replay\\(\"(.*?)\"\\).*", "$1");
        assertThat(story(failure(bug.exploration(true).replay(code)))).isEqualTo(story(report));
        assertThat(bug.exploration(false).replay(code).output(text -> {}).run().runs())
                .isOne();
    }

    @ParameterizedTest
    @EnumSource(names = "WRONG_TIE_BREAK", mode = EnumSource.Mode.EXCLUDE) // It shares its correct version.
    void passesOnceItIsFixed(PlantedBug bug) {
        Exploration.Report report = bug.exploration(false).seeds(1, 200).run();

        assertThat(report.runsReaching())
                .allSatisfy((situation, runs) -> assertThat(runs).as(situation).isPositive());
    }

    private String failure(Exploration<?> exploration) {
        AssertionError error = catchThrowableOfType(AssertionError.class, exploration.traceDirectory(traces)::run);
        assertThat(error).as("the failure").isNotNull();
        return error.getMessage();
    }

    private static List<String> steps(String report) {
        return report.lines().filter(line -> line.matches(" +\\d+\\. .*")).toList();
    }

    private static List<String> story(String report) {
        return report.lines()
                .filter(line -> !line.startsWith("Shrunk to") && !line.startsWith("The run has"))
                .toList();
    }
}
