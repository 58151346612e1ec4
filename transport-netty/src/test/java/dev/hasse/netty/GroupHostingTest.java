package dev.hasse.netty;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.Group;
import dev.hasse.JoinException;
import dev.hasse.causal.CausalGroup;
import dev.hasse.contract.Authority;
import dev.hasse.contract.Machine;
import io.netty.util.concurrent.FastThreadLocal;
import io.netty.util.internal.InternalThreadLocalMap;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Members as applications and their containers configure and start them. */
class GroupHostingTest extends SocketTest {
    @ParameterizedTest
    @ValueSource(strings = {"%s,%s", " %s , %s,\n", "%s %s", "%s;%s", "\uFEFF%s\r\n%s\r\n"})
    void seedsMayBeAListInOneString(String form) {
        String alice = joined(member("alice")).status().address();

        Group bob = joined(member("bob").seeds(form.formatted(Machine.freeAddress(), alice)));

        assertThat(bob.view().members()).hasSize(2);
    }

    @Test
    void aBadSeedIsShownWithItsListAndTheRule() {
        assertThatIllegalArgumentException()
                .isThrownBy(member("alice").seeds("127.0.0.1:1, 127.0.0.2")::build)
                .withMessageContainingAll("host:port", "but was \"127.0.0.2\"", "\"127.0.0.1:1, 127.0.0.2\"");
        assertThatIllegalArgumentException()
                .isThrownBy(member("alice").seeds(",")::build)
                .withMessageContainingAll("host:port", "\",\"");
    }

    @Test
    void aNameLosesItsLineEndingAndKeepsItsSpacesWithAWarning() {
        String alice = joined(member("alice")).status().address();

        Group bob = joined(CausalGroup.builder("shop\r\n")
                .memberName("bob\n")
                .transport(plain())
                .seeds(alice));
        assertThat(bob.self().name()).isEqualTo("bob");
        assertThat(logs.warnings()).isEmpty();

        assertThat(joined(member("carol ").seeds(alice)).self().name()).isEqualTo("carol ");
        assertThat(logs.warnings()).singleElement().asString().contains("\"carol \" starts or ends with a space");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> member("da\nve"))
                .withMessageContainingAll("memberName", "no control characters", "\"da\\" + "u000ave\"");
    }

    @Test
    void aSecondMemberThatAdvertisesTheSameAddressIsRefused() {
        String alice = joined(member("alice")).status().address();
        NettyTransport same =
                NettyTransport.builder().advertise(Machine.freeAddress()).build();
        String address =
                joined(member("bob").transport(same).seeds(alice)).status().address();

        assertThatThrownBy(() ->
                        joined(member("carol").transport(same).seeds(alice).joinTimeout(Duration.ofSeconds(1))))
                .isInstanceOf(JoinException.class)
                .hasMessageContainingAll(address, "\"bob\"", "must advertise its own");
    }

    @Test
    void theAddressOfAMemberThatHasGoneWithoutLeavingMayBeTaken(@TempDir Path directory) {
        String alice = joined(member("alice").suspectAfter(Duration.ofMillis(500)))
                .status()
                .address();
        String address = Machine.freeAddress();
        joined(member("bob").transport(at(address)).seeds(alice).dataDirectory(directory))
                .close();

        Group carol = joined(member("carol").transport(at(address)).seeds(alice));

        assertThat(carol.view().members()).contains(carol.self());
    }

    @Test
    void anInterruptedThreadBuildsAMemberAndStaysInterrupted(@TempDir Path directory) throws Exception {
        Authority authority = new Authority("authority");
        Authority.install(directory, authority.issue("member"), authority);
        for (int start = 1; start <= 2; start++) {
            Group alice;
            Thread.currentThread().interrupt();
            try {
                alice = member("alice")
                        .transport(tlsFrom(directory).build())
                        .dataDirectory(directory.resolve("data"))
                        .build();
            } finally {
                assertThat(Thread.interrupted()).isTrue();
            }
            try (alice) {
                alice.join(message -> {});
                assertThat(alice.whenDurable(alice.multicast(new byte[1]).id())).succeedsWithin(Duration.ofSeconds(30));
            }
        }
    }

    @Test
    void nothingOfNettysStaysOnTheCallersThreadUnlessItWasThere() throws Exception {
        String seed = joined(member("alice")).status().address();
        FastThreadLocal<String> applications = new FastThreadLocal<>();
        FutureTask<Void> deployments = new FutureTask<>(
                () -> {
                    assertThatThrownBy(member("taken").transport(at(seed))::build)
                            .hasMessageContaining("the port is taken");
                    try (Group bob = joined(member("bob").seeds(seed))) {
                        bob.whenStable(bob.multicast(new byte[1]).id()).join();
                    }
                    assertThat(InternalThreadLocalMap.getIfSet()).isNull();

                    applications.set("mine");
                    member("carol").build().close();
                    assertThat(applications.get()).isEqualTo("mine");
                },
                null);

        new Thread(deployments).start();
        deployments.get();
    }

    private static CausalGroup.Builder member(String name) {
        return CausalGroup.builder("shop").memberName(name).transport(plain()).closeTimeout(Duration.ofMillis(200));
    }

    private Group joined(CausalGroup.Builder builder) {
        Group group = scope.add(builder.build());
        group.join(message -> {});
        return group;
    }
}
