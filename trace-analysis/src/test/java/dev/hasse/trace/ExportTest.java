package dev.hasse.trace;

import static dev.hasse.trace.Traces.export;
import static dev.hasse.trace.Traces.jsonLines;
import static dev.hasse.trace.Traces.log;
import static dev.hasse.trace.Traces.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.hasse.trace.Trace.Format;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExportTest {
    @Test
    void aShiVizLogIsRenumberedAndHasNothingThatShiVizWouldTripOn() {
        Trace trace = read(jsonLines(
                "{'type':'execution','name':'late'}",
                "{'type':'start','cut':{'a b@1':40}}",
                "{'id':'a b@1:41','text':'two\\nlines  '}",
                "{'id':'a b@2:1','predecessors':['a b@1:41']}",
                "{'id':'a_b@1:1','text':'=== x ==='}",
                "{'id':'a_b@2:1','text':'\\u001b[2J'}"));
        assertThat(export(trace, Format.SHIVIZ)).isEqualTo("""
                (?<host>\\S*) (?<clock>{.*})\\n(?<event>.*)
                === (?<trace>.*) ===
                === late ===
                a_b@1 {"a_b@1":1}
                two\\nlines
                a_b@1#2 {"a_b@1#2":1}
                 === x ===
                a_b@2#2 {"a_b@2#2":1}
                \\u001b[2J
                a_b@2 {"a_b@1":1, "a_b@2":1}
                (no text)
                """);
    }

    @Test
    void dotShowsTheReductionWithTextAsText() {
        String dot = export(read("a {\"a\":1}\n\"];\\N &lt;\n" + log("b a=1 b=1", "a a=2 b=1")), Format.DOT);
        assertThat(dot).contains("label=\"a:1\\n\\\"];\\\\N &amp;lt;\"");
        assertThat(dot.lines().filter(line -> line.contains("->"))).containsExactly("  e0 -> e2;", "  e2 -> e1;");
    }

    @Test
    void aSmallLatticeIsDrawn() {
        assertThat(export(read(log("a a=1", "b b=1")), Format.LATTICE_DOT)
                        .lines()
                        .filter(line -> line.contains("->")))
                .containsExactly(
                        "  \"0,0\" -> \"1,0\" [label=\"a:1\"];",
                        "  \"0,0\" -> \"0,1\" [label=\"b:1\"];",
                        "  \"0,1\" -> \"1,1\" [label=\"a:1\"];",
                        "  \"1,0\" -> \"1,1\" [label=\"b:1\"];");
    }

    @Test
    void aLargeLatticeIsRefusedAndTheFileKept(@TempDir Path directory) throws IOException {
        Path file = Files.writeString(directory.resolve("kept.dot"), "kept");
        Trace trace = read(log(
                IntStream.range(0, 40).mapToObj(i -> "h" + i + " h" + i + "=1").toArray(String[]::new)));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> trace.write(Format.LATTICE_DOT, file))
                .withMessageContaining("2,000 cuts");
        assertThat(file).hasContent("kept");
    }

    @Test
    void thePageHoldsNoMarkupFromTheLogAndNoAddress() {
        String page = export(read("a {\"a\":1}\n</script><!--<img src=x>\n"), Format.HTML);
        assertThat(page)
                .doesNotContain("<img", "<!--", "http:", "https:", "\nimport ")
                .contains("default-src 'none'");
        assertThat(page.split("</script>", -1)).hasSize(3);
    }
}
