package dev.hasse.sim.internal.random;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.hasse.BackpressureException;
import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.Message;
import dev.hasse.Reset;
import dev.hasse.StateTransfer;
import dev.hasse.sim.internal.schedule.SeededRandom;
import dev.hasse.time.MemberId;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * The application of a random run. It replies to some messages, and resends those that a reset reports as undelivered.
 */
final class TestApplication implements GroupListener, StateTransfer {
    /** A payload starts with a digit that says how many more rounds of replies it may cause. */
    private static final int ROUNDS = 2;

    private final Plan plan;
    private final int messageLimit;
    private final SeededRandom random;
    private final Supplier<Group> group;
    private int delivered;
    private boolean failOnNextMessage;

    TestApplication(Plan plan, int messageLimit, SeededRandom random, Supplier<Group> group) {
        this.plan = plan;
        this.messageLimit = messageLimit;
        this.random = random;
        this.group = group;
    }

    byte[] payload(SeededRandom choices) {
        return payload(ROUNDS, choices);
    }

    /** Makes the next message fail the member. */
    void failOnNextMessage(boolean failOnNextMessage) {
        this.failOnNextMessage = failOnNextMessage;
    }

    @Override
    public void onMessage(Message message) {
        delivered++;
        if (failOnNextMessage || random.chance(0.01)) {
            throw new InjectedException();
        }
        int rounds =
                message.payloadBuffer().hasRemaining() ? message.payloadBuffer().get() - '0' : 0;
        if (rounds > 0 && !message.replayed() && random.chance(plan.replyChance())) {
            send(payload(rounds - 1, random));
        }
    }

    @Override
    public void onError(Message message, RuntimeException error) {
        if (!(error instanceof InjectedException)) {
            throw new AssertionError("a call from the listener threw " + error, error);
        }
        if (failOnNextMessage) {
            throw error;
        }
    }

    @Override
    public void onReset(Reset reset) {
        if (random.chance(0.7)) {
            reset.undelivered().forEach(this::resend);
        }
    }

    @Override
    public Snapshot snapshot() {
        byte[] state = new byte[plan.snapshotPadding()];
        for (int i = 0; i < state.length; i += 251) {
            state[i] = (byte) (delivered + i);
        }
        return out -> out.write(state);
    }

    @Override
    public void restore(InputStream in) throws IOException {
        in.transferTo(OutputStream.nullOutputStream());
    }

    /** Follows the documented recipe, which nothing may refuse. */
    private void resend(Message lost) {
        Group member = group.get();
        // A durable member may have been restarted with a limit below its own message.
        if (lost.payloadBuffer().remaining() > messageLimit) {
            return;
        }
        try {
            Optional<Set<MemberId>> destinations = lost.destinations()
                    .map(members -> members.stream()
                            .flatMap(id -> member.view().member(id.name()).stream())
                            .collect(Collectors.toSet()));
            if (destinations.isPresent()) {
                member.multicastTo(destinations.get(), lost.payload());
            } else {
                member.multicast(lost.payload());
            }
        } catch (RuntimeException refused) {
            throw new AssertionError("a resend in onReset threw " + refused, refused);
        }
    }

    /** Only the retention limit, or another member's smaller maxMessageSize, may refuse a reply. */
    private void send(byte[] payload) {
        try {
            group.get().multicast(payload);
        } catch (BackpressureException refused) {
            // A refused send must have sent nothing. The checker fails the run if it is delivered.
        } catch (IllegalArgumentException refused) {
            if (payload.length <= plan.largestPayload()) {
                throw refused;
            }
        }
    }

    private byte[] payload(int rounds, SeededRandom random) {
        if (random.chance(0.02)) {
            return new byte[0];
        }
        byte[] text = (rounds + ":" + Integer.toString(random.below(1 << 30), 36)).getBytes(US_ASCII);
        if (!random.chance(0.1)) {
            return text;
        }
        byte[] large = Arrays.copyOf(text, (int) random.between(text.length, messageLimit));
        for (int i = text.length + 1; i < large.length; i += 251) {
            large[i] = (byte) (i / 251 + 1);
        }
        return large;
    }

    private static final class InjectedException extends RuntimeException {
        private static final long serialVersionUID = 1;

        InjectedException() {
            super("a deliberate mishap in the listener", null, false, false);
        }
    }
}
