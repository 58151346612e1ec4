package dev.hasse.causal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.GroupStatus;
import dev.hasse.JoinException;
import dev.hasse.Message;
import dev.hasse.Reset;
import dev.hasse.View;
import dev.hasse.causal.internal.wire.proto.Wire;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What happens between learning of one's eviction and being back, where the order of single frames matters. */
class ExpelledMemberTest {
    private final Rig rig = new Rig();
    private final Group alice = rig.join(rig.member("alice"));

    @Test
    void aDurableMemberThatClosesKeepsWhatItSentAsTheNewsArrived(@TempDir Path directory) {
        Group bob = rig.join(rig.member("bob").dataDirectory(directory));
        rig.lost = frame -> true;
        alice.evict(bob.self());
        rig.runFor(Duration.ofMillis(100));
        rig.inject("alice", "bob", Frames.bytes(Frames.last(rig, "alice", Wire.Frame::hasRemoved).toBuilder()));
        bob.multicast("too late".getBytes(UTF_8));
        rig.runFor(Duration.ofMillis(100));
        assertThat(bob.status().state()).isEqualTo(GroupStatus.State.RESETTING);
        bob.close();

        rig.lost = frame -> false;
        List<Message> handedBack = new ArrayList<>();
        try (Group again = rig.member("bob").dataDirectory(directory).build()) {
            again.join(new GroupListener() {
                @Override
                public void onMessage(Message message) {}

                @Override
                public void onReset(Reset reset) {
                    handedBack.addAll(reset.undelivered());
                }
            });
            rig.runFor(Duration.ofSeconds(5));
        }
        assertThat(handedBack).extracting(Message::text).containsExactly("too late");
    }

    @Test
    void aFirstJoinStillTimesOutIfTheGroupThenDisappears() {
        rig.lost = sent ->
                sent.from().equals("alice") && Frames.parse(sent.frame()).hasReport();
        Group bob = rig.member("bob").joinTimeout(Duration.ofSeconds(10)).build();
        CompletableFuture<View> joining = bob.joinAsync(message -> {});
        rig.runFor(Duration.ofSeconds(1));
        assertThat(joining).isNotDone();
        rig.lost = sent -> !Frames.parse(sent.frame()).hasRemoved();
        alice.evict(bob.self());
        rig.runFor(Duration.ofSeconds(12));

        assertThat(joining).isCompletedExceptionally();
        assertThat(joining.handle((view, error) -> error).join()).isInstanceOf(JoinException.class);
    }
}
