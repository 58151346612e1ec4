package dev.hasse.nats;

import dev.hasse.contract.Logs;
import dev.hasse.contract.TransportContract;
import dev.hasse.spi.Transport;
import io.nats.client.Connection;
import io.nats.client.Nats;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class NatsContractTest {
    private static NatsServer server;
    private static Connection shared;

    @RegisterExtension
    final Logs logs = new Logs();

    @BeforeAll
    static void start(@TempDir Path directory) throws Exception {
        server = new NatsServer(directory, "");
        shared = Nats.connect(server.url());
    }

    @AfterAll
    static void stop() throws InterruptedException {
        if (shared != null) {
            shared.close();
        }
        if (server != null) {
            server.close();
        }
    }

    @Nested
    class OnConnectionsOfTheirOwn extends TransportContract {
        @Override
        protected Transport transport() {
            return server.transport();
        }
    }

    @Nested
    class OnOneSharedConnectionThatEchoes extends TransportContract {
        @Override
        protected Transport transport() {
            return NatsTransport.builder().connection(shared).build();
        }
    }
}
