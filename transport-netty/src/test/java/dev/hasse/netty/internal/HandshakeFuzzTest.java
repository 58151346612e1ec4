package dev.hasse.netty.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.hasse.netty.Hellos;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** Feeds any bytes to a new connection. To fuzz, set JAZZER_FUZZ=1 and run {@code HandshakeFuzzTest#anyBytes}. */
class HandshakeFuzzTest {
    private static final Hello OWN = new Hello(1, 7, "g", "here:1", "");

    @FuzzTest(maxDuration = "10m")
    @EnabledIfEnvironmentVariable(named = "JAZZER_FUZZ", matches = ".+")
    void anyBytes(byte[] input) throws IOException {
        check(input);
        // Also apply the bytes as mutations of a valid hello, since random bytes seldom get past the magic.
        byte[] good = goodOpening();
        byte[] changed = Arrays.copyOf(good, Math.max(good.length, input.length));
        for (int i = 0; i < input.length; i++) {
            changed[i] ^= input[i];
        }
        check(changed);
    }

    @Test
    void damagedOpenings() throws IOException {
        assertThat(check(goodOpening())).containsExactly("shaken there:1", "frame [1, 2]", "frame []");
        for (int seed = 0; seed < 300; seed++) {
            Random random = new Random(seed);
            byte[] input = goodOpening();
            input[random.nextInt(input.length)] = (byte) random.nextInt();
            try {
                check(input);
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError("seed " + seed, e);
            }
        }
    }

    /** There is one outcome, frames follow only a handshake, and how the bytes are split makes no difference. */
    private static List<String> check(byte[] input) {
        try {
            // Also call the parser directly, since the pipeline would treat any exception as a broken socket.
            Hello.readFrom(Unpooled.wrappedBuffer(input));
        } catch (Hello.Unreadable refused) {
            assertThat(refused.reason).isNotBlank();
        }
        List<String> whole = new Run().feed(input, Math.max(1, input.length));
        assertThat(new Run().feed(input, 5)).isEqualTo(whole);
        assertThat(whole.get(0)).matches("(shaken|failed) \\P{Cc}{1,1000}");
        List<String> rest = whole.subList(1, whole.size());
        assertThat(rest)
                .allMatch(line -> line.startsWith("frame") && whole.get(0).startsWith("shaken"));
        return whole;
    }

    private static byte[] goodOpening() throws IOException {
        byte[] hello = Hellos.hello(1, 1, "g", "there:1");
        return ByteBuffer.allocate(hello.length + 10)
                .put(hello)
                .put(Hellos.frame(new byte[] {1, 2}))
                .put(Hellos.frame(new byte[0]))
                .array();
    }

    private static final class Run extends SimpleChannelInboundHandler<ByteBuf> implements Handshake.Listener {
        private final List<String> happened = new ArrayList<>();
        private final FrameReader reader = new FrameReader();

        List<String> feed(byte[] input, int pieceBytes) {
            EmbeddedChannel channel = new EmbeddedChannel();
            Handshake handshake =
                    new Handshake(channel, new Handshake.Fixed(OWN, false), false, Duration.ofHours(1), this);
            channel.pipeline().addLast(handshake);
            handshake.start();
            for (int at = 0; at < input.length && channel.isOpen(); at += pieceBytes) {
                channel.writeInbound(Unpooled.copiedBuffer(input, at, Math.min(pieceBytes, input.length - at)));
            }
            channel.finishAndReleaseAll();
            return happened;
        }

        @Override
        public void onHandshake(Channel channel, Hello peer) {
            assertThat(peer.group()).isEqualTo(OWN.group());
            happened.add("shaken " + peer.address());
            channel.pipeline().addLast(this);
        }

        @Override
        public void onFailure(ConnectionFailure failure) {
            happened.add("failed " + failure.reason());
        }

        @Override
        protected void channelRead0(ChannelHandlerContext context, ByteBuf in) {
            try {
                for (byte[] frame = reader.next(in); frame != null; frame = reader.next(in)) {
                    happened.add("frame " + Arrays.toString(frame));
                }
            } catch (ProtocolException oversized) {
                happened.add("frame refused");
                Sockets.abort(context.channel());
            }
        }
    }
}
