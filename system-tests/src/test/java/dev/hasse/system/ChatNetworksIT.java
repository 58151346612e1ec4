package dev.hasse.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hasse.cli.internal.demo.ChatProcess;
import dev.hasse.contract.Machine;
import dev.hasse.sim.internal.host.FreePorts;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The chat's flags for TLS and for NATS. */
@Tag("slow")
class ChatNetworksIT {
    private static final String NEW_KEY = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";

    @TempDir
    Path directory;

    @Test
    void membersWithCertificatesTalkAndOneWithoutIsKeptOut() throws Exception {
        openssl("req -x509 " + NEW_KEY + " -subj /CN=ca -keyout ca.key -out ca.pem");
        String seed = "127.0.0.1:" + FreePorts.find(1);
        try (ChatProcess alice = new ChatProcess("alice", withTls("alice", "--listen=" + seed), directory);
                ChatProcess bob =
                        new ChatProcess("bob", withTls("bob", "--listen=127.0.0.1:0", "--seeds=" + seed), directory)) {
            talk(alice, bob);
            Outcome plain = Outcome.of(Outcome.hasse(
                    directory, "chat", "--name=carol", "--listen=127.0.0.1:0", "--seeds=" + seed, "--join-timeout=3s"));
            assertThat(plain.status()).isEqualTo(1);
            assertThat(plain.err()).contains("TLS");
            assertThat(plain.out()).isEmpty();
        }
    }

    @Test
    void membersMeetThroughNatsWithNoSeeds() throws Exception {
        String port = Integer.toString(FreePorts.find(1));
        Path log = directory.resolve("nats.log");
        Process server = new ProcessBuilder(Machine.program("nats-server").toString(), "-a", "127.0.0.1", "-p", port)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> Files.readString(log).contains("Server is ready"));
            List<String> flags = List.of("--nats=nats://127.0.0.1:" + port);
            try (ChatProcess alice = new ChatProcess("alice", flags, directory);
                    ChatProcess bob = new ChatProcess("bob", flags, directory)) {
                talk(alice, bob);
                assertThat(bob.finish()).isZero();
                alice.awaitMembers("view", "alice");
            }
        } finally {
            server.destroyForcibly().waitFor();
        }
    }

    private static void talk(ChatProcess alice, ChatProcess bob) throws Exception {
        alice.awaitMembers("view", "alice", "bob");
        bob.awaitMembers("view", "alice", "bob");
        alice.say("ping");
        bob.awaitLine("ping");
        bob.say("pong");
        alice.awaitLine("pong");
        assertThat(alice.shown()).containsExactly("ping", "pong");
    }

    private List<String> withTls(String name, String... more) throws Exception {
        openssl("req -x509 " + NEW_KEY + " -CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE"
                + " -addext subjectAltName=IP:127.0.0.1 -subj /CN=%1$s -keyout %1$s.key -out %1$s.pem".formatted(name));
        List<String> flags = new ArrayList<>(List.of(more));
        flags.add("--tls-cert=" + directory.resolve(name + ".pem"));
        flags.add("--tls-key=" + directory.resolve(name + ".key"));
        flags.add("--tls-ca=" + directory.resolve("ca.pem"));
        return flags;
    }

    private void openssl(String arguments) throws Exception {
        ProcessBuilder command =
                new ProcessBuilder(Machine.program("openssl").toString()).directory(directory.toFile());
        command.command().addAll(List.of(arguments.split(" ", -1)));
        Outcome outcome = Outcome.of(command);
        assertThat(outcome.status()).as(outcome.err()).isZero();
    }
}
