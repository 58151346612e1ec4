package dev.hasse.netty;

import static dev.hasse.contract.Members.address;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.HasseException;
import dev.hasse.JoinException;
import dev.hasse.View;
import dev.hasse.contract.Machine;
import dev.hasse.sim.internal.audit.AuditedMember;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GroupStartTest extends GroupTest {
    @TempDir
    Path directory;

    @Test
    void membersThatStartTogetherBesideADeadSeedFormOneGroupAndDoNotWarnOfIt() {
        String[] seeds = {Machine.freeAddress(), Machine.freeAddress(), Machine.freeAddress(), Machine.freeAddress()};
        for (int i = 0; i < 3; i++) {
            members.build("member" + i, at(seeds[i]), seeds);
        }
        members.joinTogether();
        members.settleAndCheck();
        List.copyOf(members.all()).forEach(members::leave);
        assertThat(logs.warnings()).allMatch(line -> line.contains("met another group"));
    }

    @Test
    void aTakenPortFailsTheBuild() {
        String taken = address(members.join("alice", plain()));
        assertThatThrownBy(() -> members.build("bob", at(taken), taken))
                .isInstanceOf(HasseException.class)
                .hasMessageContainingAll(taken, "the port is taken");
        members.settleAndCheck();
    }

    @Test
    void aSeedIsRetriedUntilItsNameResolves() throws IOException {
        resolve("");
        String seed = "orders.test:" + port(address(members.join("alice", plain())));
        AuditedMember bob = members.build("bob", plain(), seed);
        CompletableFuture<View> joined = bob.group().joinAsync(bob);
        Awaitility.await()
                .pollDelay(Duration.ZERO)
                .during(Duration.ofMillis(300))
                .until(() -> !joined.isDone());
        resolve("127.0.0.1 orders.test\n");
        assertThat(members.await(joined).members()).hasSize(2);
    }

    @Test
    void aJoinThatTimesOutNamesEachSeedAndItsAnswer() throws IOException {
        resolve("");
        String dead = Machine.freeAddress();
        members.configure(builder -> builder.joinTimeout(Duration.ofMillis(600)));
        AuditedMember alice = members.build("alice", new HeldClock(plain()), "orders.test:7801", dead);
        assertThatThrownBy(() -> alice.group().join(alice))
                .isInstanceOf(JoinException.class)
                .hasMessageContainingAll("orders.test:7801", "does not resolve", dead, "nothing is listening");
    }

    @Test
    void aMemberWhoseOnlySeedIsItselfUnderAnotherSpellingFounds() {
        int port = Machine.freePort();
        AuditedMember alice = members.join("alice", at("127.0.0.1:" + port), "localhost:" + port);
        assertThat(alice.group().view().members()).containsExactly(alice.group().self());
    }

    @Test
    void reopeningLeavesNothingAndTheJvmExits() throws Exception {
        reopenInAnotherJvm(5);
    }

    @Tag("slow")
    @Test
    void reopeningFiveHundredTimesLeavesNothingAndTheJvmExits() throws Exception {
        reopenInAnotherJvm(500);
    }

    private void reopenInAnotherJvm(int times) throws Exception {
        Path output = directory.resolve("output");
        Process process = Machine.java(
                        "-Xmx64m", "-XX:MaxDirectMemorySize=16m", Reopening.class.getName(), Integer.toString(times))
                .redirectOutput(output.toFile())
                .start();
        scope.add(process::destroyForcibly);
        boolean exited = process.waitFor(150, TimeUnit.SECONDS);
        assertThat(Files.readString(output, UTF_8)).contains("reopened " + times + " times");
        assertThat(exited).as("the JVM exited by itself").isTrue();
        assertThat(process.exitValue()).isZero();
    }
}
