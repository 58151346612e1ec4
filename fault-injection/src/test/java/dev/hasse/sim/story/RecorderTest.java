package dev.hasse.sim.story;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.Message;
import dev.hasse.Recorder;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class RecorderTest extends Story {
    private final Tape tape = new Tape();

    @Test
    void isToldOfEveryEventBeyondItsCutAndThenClosed() {
        Actor alice = join("alice");
        Event early = alice.say("early");
        Actor bob = join("bob", builder -> builder.recorder(tape));
        Actor carol = join("carol");
        alice.sayTo("not for bob", carol);
        settle();
        carol.group.leave();
        settle();

        assertThat(tape.cut.covers(early.id())).isTrue();
        assertThat(tape.lines).containsExactly("start bob", "admit carol", "not for bob", "remove carol");
        assertThat(tape.flushedThrough).isEqualTo(4);
        bob.group.close();
        settle();
        assertThat(tape.lines).endsWith("close").containsOnlyOnce("close");
    }

    @Test
    void oneThatThrowsIsDroppedWithOneLogLine() {
        errorsExpected = true;
        Actor alice = join("alice", builder -> builder.recorder(tape));
        alice.say("fatal");
        alice.say("after");
        settle();

        assertThat(alice.heard).containsExactly("fatal", "after");
        assertThat(tape.lines).doesNotContain("after");
        assertThat(alice.node.log()).filteredOn(line -> line.contains("record")).hasSize(1);
    }

    private static final class Tape implements Recorder {
        final List<String> lines = new ArrayList<>();
        VectorTime cut;
        int flushedThrough;

        @Override
        public void onStart(MemberId self, VectorTime cut) {
            this.cut = cut;
            lines.add("start " + self.name());
        }

        @Override
        public void onMessage(Message message) throws IOException {
            if (message.text().equals("fatal")) {
                throw new IOException("out of tape");
            }
            lines.add(message.text());
        }

        @Override
        public void onAdmission(Event event, MemberId admitted) {
            lines.add("admit " + admitted.name());
        }

        @Override
        public void onRemoval(Event event, MemberId removed) {
            lines.add("remove " + removed.name());
        }

        @Override
        public void flush() {
            flushedThrough = lines.size();
        }

        @Override
        public void close() {
            lines.add("close");
        }
    }
}
