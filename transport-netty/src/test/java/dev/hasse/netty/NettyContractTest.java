package dev.hasse.netty;

import dev.hasse.contract.Authority;
import dev.hasse.contract.Logs;
import dev.hasse.contract.TransportContract;
import dev.hasse.spi.Transport;
import io.netty.channel.EventLoopGroup;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(NoLeaks.class)
class NettyContractTest {
    private static EventLoopGroup shared;
    private static Transport tls;

    @RegisterExtension
    final Logs logs = new Logs();

    @BeforeAll
    static void start(@TempDir Path directory) throws Exception {
        shared = EventLoops.nio(1);
        Authority authority = new Authority("authority");
        Authority.install(directory, authority.issue("member"), authority);
        tls = SocketTest.tlsFrom(directory).build();
    }

    @AfterAll
    static void stop() {
        shared.shutdownGracefully(0, 0, TimeUnit.SECONDS).syncUninterruptibly();
    }

    @Nested
    class OnLoopsOfTheirOwn extends TransportContract {
        @Override
        protected Transport transport() {
            return NettyTransport.builder().build();
        }
    }

    @Nested
    class OnOneSharedNioLoop extends TransportContract {
        @Override
        protected Transport transport() {
            return NettyTransport.builder().eventLoopGroup(shared).build();
        }
    }

    @Nested
    class OverTls extends TransportContract {
        @Override
        protected Transport transport() {
            return tls;
        }
    }
}
