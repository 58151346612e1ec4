package dev.hasse.examples;

import static dev.hasse.examples.ReadYourWritesDemo.TOKEN_HEADER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.CausalToken;
import dev.hasse.examples.ReadYourWritesDemo.Node;
import dev.hasse.examples.TrackedServicesDemo.Service;
import dev.hasse.time.EventId;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs each example as its reader would, on real sockets. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class DemosTest {
    private interface Main {
        void run(String[] args) throws IOException;
    }

    @TempDir
    Path directory;

    @Test
    void keyValue() throws IOException {
        assertThat(output(KeyValueDemo::main))
                .containsExactly(
                        "alice reads [coffee, tea]", "carol joins and reads [coffee, tea]", "bob reads [chai]");
    }

    @Test
    void readYourWrites() throws IOException {
        assertThat(output(ReadYourWritesDemo::main))
                .containsExactly(
                        "wrote draft 1 at a, read draft 1 at b",
                        "wrote draft 2 at b, read draft 2 at c",
                        "wrote draft 3 at c, read draft 3 at a");
    }

    @Test
    void readYourWritesAnswersBadRequests() throws IOException {
        try (Node node = new Node(Loopback.member("a"), Duration.ofSeconds(2))) {
            String never = CausalToken.of(List.of(EventId.parse("nobody@1:1"))).toString();

            assertThat(node.http.call("GET", "/k", "", TOKEN_HEADER, never).statusCode())
                    .isEqualTo(503);
            assertThat(node.http.call("GET", "/k", "", TOKEN_HEADER, "junk").statusCode())
                    .isEqualTo(400);
            assertThat(node.http.call("PUT", "/k", "x".repeat(20_001)).statusCode())
                    .isEqualTo(400);
            assertThat(node.http.call("POST", "/k", "").statusCode()).isEqualTo(405);
            assertThat(node.http.call("GET", "/k", "").statusCode()).isEqualTo(404);
        }
    }

    @Test
    void overlaps() throws IOException {
        assertThat(output(OverlapDemo::main)).containsExactly("backup and migrate were interleaved");
    }

    @Test
    void trackedServicesEndInAPicture() throws IOException {
        Path picture = directory.resolve("orders.html");

        assertThat(output(TrackedServicesDemo::main, directory.toString()))
                .containsExactly(
                        "confirm book directly follows [billing@0:1, stock@0:1]",
                        "confirm lamp directly follows [billing@0:2, stock@0:2]",
                        "the picture is in " + picture);
        assertThat(picture).content(UTF_8).contains("accept book", "reserve book", "charge lamp", "confirm lamp");
    }

    @Test
    void aTrackedServiceRefusesADamagedHeader() throws IOException {
        try (Service stock = new Service("stock", directory, (self, order) -> self.record(order))) {
            HttpResponse<String> response = stock.http.call(
                    "POST",
                    "/book",
                    "",
                    TrackedServicesDemo.FROM_HEADER,
                    "shop@0",
                    TrackedServicesDemo.PAST_HEADER,
                    "EgAAAAAA");

            assertThat(response.statusCode()).isEqualTo(400);
            assertThat(response.body()).contains("damaged");
        }
    }

    private static List<String> output(Main main, String... args) throws IOException {
        PrintStream original = System.out;
        ByteArrayOutputStream captured = new ByteArrayOutputStream();
        System.setOut(new PrintStream(captured, true, UTF_8));
        try {
            main.run(args);
        } finally {
            System.setOut(original);
        }
        return captured.toString(UTF_8).lines().toList();
    }
}
