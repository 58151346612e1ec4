package dev.hasse.nats.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.contract.Clock;
import dev.hasse.spi.Lane;
import io.nats.client.Connection;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class PublisherTest {
    private final Subjects subjects = Subjects.of("publisher", 1);
    private final List<String> writable = new CopyOnWriteArrayList<>();

    /** Such a connection is only asked for its status. */
    private final Connection closed = (Connection) Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {Connection.class},
            (proxy, method, arguments) -> Connection.Status.CLOSED);

    @Test
    void aThreadThatComesLateStillWaitsForTheFlush() throws InterruptedException {
        Publisher publisher = new Publisher(() -> closed, subjects, new Faults("alice", () -> 0), writable::addAll);
        byte[] laneFull = new byte[Publisher.DATA_LANE_BYTES];
        assertThat(publisher.offer("bob", laneFull, Lane.DATA, List.of("bob"))).isTrue();
        publisher.start();
        try {
            Clock.REAL.until("its thread to wait", this::isWaiting);
            assertThat(publisher.offer("bob", new byte[1], Lane.DATA, List.of("bob")))
                    .isFalse();
            publisher.flush();
            Clock.REAL.until("room", () -> writable.contains("bob"));
        } finally {
            publisher.finish(Duration.ofSeconds(1));
        }
    }

    private boolean isWaiting() {
        return Thread.getAllStackTraces().keySet().stream()
                .anyMatch(thread ->
                        thread.getName().endsWith(subjects.label()) && thread.getState() == Thread.State.WAITING);
    }
}
