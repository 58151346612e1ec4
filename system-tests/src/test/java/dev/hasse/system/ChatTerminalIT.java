package dev.hasse.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hasse.cli.internal.demo.ChatProcess;
import dev.hasse.contract.Machine;
import dev.hasse.sim.internal.host.FreePorts;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Carol's chat in a real terminal of 80 columns, which a tmux server of the test's own provides. */
@Tag("slow")
class ChatTerminalIT {
    @TempDir
    Path directory;

    private final List<ChatProcess> others = new ArrayList<>();
    private String ports;
    private String tmux;

    @BeforeEach
    void findTmuxAndPorts() throws Exception {
        tmux = Machine.program("tmux").toString();
        int first = FreePorts.find(3);
        ports = "--ports=" + first + "-" + (first + 2);
    }

    @AfterEach
    void stop() throws Exception {
        others.forEach(ChatProcess::close);
        if (tmux != null) {
            tmux("kill-server");
        }
    }

    @Test
    void linesAppearAboveWhatIsTypedAndCtrlCLeavesInGoodOrder() throws Exception {
        ChatProcess alice = join("alice");
        openTerminal("NO_COLOR=");
        tmux("send-keys", "it's half \\ typed!");
        awaitScreen("carol> it's half");
        alice.say("\033[2J\033]0;title\007 meanwhile");
        awaitScreen("␛[2J␛]0;title␇ meanwhile\ncarol> it's half \\ typed!");
        assertThat(tmux("capture-pane", "-p", "-e")).containsPattern("\033\\[3[2-6]m(\033\\[\\d+m)*alice:");

        tmux("send-keys", "Enter");
        alice.awaitLine("it's half \\ typed!");
        tmux("send-keys", "/wh", "o", "Enter", "/to a", "Tab");
        awaitScreen("(you)\ncarol> /to alice");
        tmux("send-keys", "C-u", "Up", "Up");
        awaitScreen("(you)\ncarol> it's half");

        tmux("send-keys", "C-c");
        awaitScreen("exit status 0");
        alice.awaitMembers("view", "alice");
    }

    @Test
    void aDelayHoldsAReplyBackAndCtrlDLeavesInGoodOrder() throws Exception {
        ChatProcess alice = join("alice");
        ChatProcess bob = join("bob");
        openTerminal("NO_COLOR=1");
        tmux("send-keys", "/delay alice 4000", "Enter");
        awaitScreen("4000 ms late");
        alice.say("question");
        bob.awaitLine("question");
        bob.say("reply");
        awaitScreen("> reply");
        assertThat(tmux("capture-pane", "-p", "-e"))
                .containsSubsequence("is held back until alice:", "> question", "> reply")
                .doesNotContain("\033");

        tmux("send-keys", "C-d");
        awaitScreen("exit status 0");
        bob.awaitMembers("view", "alice", "bob");
    }

    private ChatProcess join(String name) throws Exception {
        ChatProcess member = new ChatProcess(name, List.of(ports), directory);
        others.add(member);
        member.await("join", happening -> happening.is("view"));
        return member;
    }

    private void openTerminal(String environment) throws Exception {
        List<String> command =
                new ArrayList<>(List.of("new-session", "-d", "-x", "80", "-y", "24", "env", environment));
        command.addAll(List.of("sh", "-c", "\"$@\"; echo exit status $?; read line", "sh"));
        command.addAll(Outcome.hasse(directory, "chat", "--name=carol", ports).command());
        tmux(command.toArray(String[]::new));
        awaitScreen("carol>");
    }

    private void awaitScreen(String text) {
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> assertThat(tmux("capture-pane", "-p")).contains(text));
    }

    private String tmux(String... arguments) throws Exception {
        ProcessBuilder command = new ProcessBuilder(tmux, "-u", "-f", "/dev/null", "-S", "tmux.socket");
        command.command().addAll(List.of(arguments));
        command.environment().put("LC_ALL", "C.UTF-8");
        return Outcome.of(command.directory(directory.toFile())).out();
    }
}
