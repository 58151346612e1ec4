package dev.hasse.netty;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.contract.Clock;
import dev.hasse.contract.Machine;
import dev.hasse.contract.Peer;
import dev.hasse.contract.Proxy;
import dev.hasse.spi.Lane;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

class LinksTest extends SocketTest {
    @RepeatedTest(5)
    void simultaneousDialsLoseNothingAndAreNotRepeated() throws IOException {
        Proxied toAlice = proxied();
        Proxied toBob = proxied();
        Peer alice = scope.peer(toAlice.transport());
        Peer bob = scope.peer(toBob.transport());
        List<Proxy> proxies = List.of(toAlice.proxy(), toBob.proxy());
        proxies.forEach(Proxy::freeze);
        alice.say(bob.address(), "first");
        bob.say(alice.address(), "first");
        Clock.REAL.until("both dials", () -> proxies.stream().allMatch(proxy -> proxy.open() == 1));
        proxies.forEach(Proxy::thaw);
        for (int i = 0; i < 5; i++) {
            exchange(alice, bob, "round " + i);
        }
        alice.awaitHeard("first");
        bob.awaitHeard("first");
        assertThat(proxies).allMatch(proxy -> proxy.accepted() == 1 && proxy.open() == 1);
        assertThat(logs.lines()).isEmpty();
    }

    @Test
    void halfAFrameIsNeverDelivered() throws IOException {
        Proxied toBob = proxied();
        Peer alice = scope.peer(plain());
        Peer bob = scope.peer(toBob.transport());
        exchange(alice, bob, "before");
        toBob.proxy().cutAfter(10);
        alice.say(bob.address(), "this frame is cut in the middle");
        alice.sayUntilHeard(bob, "after");
        assertThat(bob.heard()).containsOnly("before", "after");
        assertThat(bob.receiving).containsExactly(alice.address());
    }

    @Test
    void aConnectionThatEndsOrIsRefusedIsTold() {
        Peer alice = scope.peer(plain());
        Peer bob = scope.peer(plain());
        String absent = Machine.freeAddress();
        exchange(alice, bob, "hello");
        assertThat(alice.disconnected).isEmpty();

        bob.close();
        alice.say(absent, "anyone?");

        Clock.REAL.until("both", () -> alice.disconnected.equals(Set.of(bob.address(), absent)));
    }

    @Test
    void whenOneSideReplacesASilentConnectionTheOtherFollows() throws IOException {
        Proxied toBob = proxied();
        Peer alice = scope.peer(plain());
        Peer bob = scope.peer(toBob.transport());
        exchange(alice, bob, "before");
        toBob.proxy().silence();
        alice.run(endpoint -> endpoint.disconnect(bob.address()));
        exchange(alice, bob, "after");
        assertThat(toBob.proxy().accepted()).isEqualTo(2);
    }

    @Test
    void aRestartedPeerReplacesItsSilentConnectionEvenByAProbe() throws IOException {
        Proxied toAlice = proxied();
        Peer alice = scope.peer(toAlice.transport());
        Peer bob = scope.peer(at(Machine.freeAddress()));
        exchange(bob, alice, "before");
        toAlice.proxy().silence();
        bob.close();
        Peer restarted = scope.peer(at(bob.address()));
        restarted.discover("back", alice.address());
        alice.awaitHeard("back");
        alice.say(restarted.address(), "welcome");
        restarted.awaitHeard("welcome");
    }

    @Test
    void anAbsentPeerIsRedialledLessAndLessAndLoggedTwiceInAll() throws IOException {
        Proxied toBob = proxied();
        Peer alice = scope.peer(plain());
        long startNanos = System.nanoTime();
        Clock.REAL.until("six dials", () -> {
            alice.say(toBob.proxy().address(), "anyone?");
            return toBob.proxy().accepted() >= 6;
        });
        // With the most jitter, the five pauses are half of 10, 20, 40, 80 and 160 ms.
        assertThat(Duration.ofNanos(System.nanoTime() - startNanos)).isGreaterThan(Duration.ofMillis(155));
        alice.sayUntilHeard(scope.peer(toBob.transport()), "there you are");
        assertThat(logs.lines())
                .satisfiesExactly(
                        start -> assertThat(start).startsWith("INFO").contains("cannot connect to"),
                        end -> assertThat(end).startsWith("INFO").contains("is now connected to"));
    }

    @Test
    void aLaneThatFilledTowardsAnAbsentPeerIsFreed() {
        Peer alice = scope.peer(plain());
        String absent = Machine.freeAddress();
        alice.run(endpoint -> {
            byte[] frame = new byte[endpoint.maxFrameSize()];
            for (int i = 0; endpoint.send(absent, frame, Lane.DATA); i++) {
                assertThat(i).isLessThan(17);
            }
            endpoint.flush();
        });
        Clock.REAL.until("room", () -> alice.writable.contains(absent));
    }

    @Test
    void aPeerThatStopsReadingHoldsUpNobodyElseAndLosesNothing() {
        Peer alice = scope.peer(plain());
        Peer bob = scope.peer(plain());
        Peer carol = scope.peer(plain());
        exchange(alice, bob, "hello");
        CompletableFuture<Void> wake = new CompletableFuture<>();
        scope.add(() -> wake.complete(null));
        bob.endpoint().loop().execute(wake::join);
        List<String> both = List.of(bob.address(), carol.address());
        int takenForBob = 0;
        for (int sent = 1; sent <= 200; sent++) {
            List<String> full = alice.ask(endpoint -> {
                List<String> refused = endpoint.broadcast(both, new byte[256 * 1024], Lane.DATA);
                endpoint.flush();
                return refused;
            });
            assertThat(full).doesNotContain(carol.address());
            takenForBob += full.isEmpty() ? 1 : 0;
            Clock.REAL.until("carol's copy", () -> carol.frames.poll() != null);
        }
        assertThat(takenForBob)
                .as("frames of 256 KiB in the lane and in sockets")
                .isLessThan(100);
        wake.complete(null);
        int expected = takenForBob + 1;
        Clock.REAL.until("bob's backlog", () -> bob.frames.size() == expected);
    }

    @Test
    void closingDoesNotWaitForAPeerThatStopsReading() throws IOException {
        Proxied toBob = proxied();
        Peer alice = scope.peer(plain(), "stuck", 1);
        Peer bob = scope.peer(toBob.transport(), "stuck", 1);
        exchange(alice, bob, "hello");
        toBob.proxy().freeze();
        Clock.REAL.until(
                "a full lane",
                () -> !alice.ask(endpoint -> {
                    endpoint.flush();
                    return endpoint.send(bob.address(), new byte[256 * 1024], Lane.DATA);
                }));
        alice.close();
        bob.close();
        assertThat(Machine.threadNames()).noneMatch(name -> name.contains("-stuck-"));
    }

    @Test
    void framesForOneAddressNeverReachAMemberThatAdvertisesAnother() throws IOException {
        Peer alice = scope.peer(plain());
        Peer bob = scope.peer(plain());
        Proxy stale = scope.add(new Proxy(bob.address()));
        exchange(alice, bob, "before");
        alice.say(stale.address(), "not for bob");
        logs.awaitLine("advertises another address, " + bob.address());
        exchange(alice, bob, "after");
        assertThat(bob.heard()).containsExactly("before", "after");
    }

    @Test
    void aReceiverThatThrowsLosesOnlyThatFrame() {
        Peer alice = scope.peer(plain());
        Peer bob = scope.peer(plain());
        bob.react(frame -> assertFine(frame.text()));
        alice.run(endpoint -> {
            endpoint.send(bob.address(), "poison".getBytes(UTF_8), Lane.DATA);
            endpoint.send(bob.address(), "fine".getBytes(UTF_8), Lane.DATA);
            endpoint.flush();
        });
        bob.awaitHeard("fine");
        bob.pass(Duration.ZERO);
        assertThat(logs.lines()).singleElement().asString().contains("The receiver failed");
        logs.clear();
    }

    private static void assertFine(String text) {
        if (!text.equals("fine")) {
            throw new IllegalStateException(text);
        }
    }
}
