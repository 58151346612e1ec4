package dev.hasse.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoIT {
    @Test
    void theDemoHoldsAndDrawsItsRun(@TempDir Path directory) throws Exception {
        Outcome demo = Outcome.of(Outcome.hasse(directory, "demo", "--dir", "runs"));
        assertThat(demo.status()).as(demo.out() + demo.err()).isZero();
        assertThat(demo.out())
                .containsSubsequence(
                        "ok: the reply reached carol first",
                        "ok: each side showed its own lines",
                        "ok: everyone has every line, once",
                        "ok: carol got it from bob");
        List<String> lines = demo.out().lines().toList();
        assertThat(lines.subList(0, lines.size() - 1)).allMatch(line -> line.length() <= 80);
        assertThat(Path.of(lines.get(lines.size() - 1).strip()))
                .content()
                .contains("Lunch at noon?", "How about noodles?", "I have booked table 7.");
    }
}
