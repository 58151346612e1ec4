package dev.hasse.cli.internal.group;

import static org.awaitility.Awaitility.await;

import dev.hasse.Group;
import dev.hasse.causal.CausalGroup;
import dev.hasse.causal.internal.wire.Codec;
import dev.hasse.causal.internal.wire.Incoming;
import dev.hasse.causal.internal.wire.proto.Wire;
import dev.hasse.cli.internal.Run;
import dev.hasse.contract.Authority;
import dev.hasse.contract.Machine;
import dev.hasse.nats.NatsTransport;
import dev.hasse.netty.NettyTransport;
import dev.hasse.spi.ForwardingReceiver;
import dev.hasse.spi.Receiver;
import dev.hasse.spi.Transport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;
import java.util.function.UnaryOperator;

/** Members of the group "orders" on loopback, whose incoming frames a test can drop. */
final class Testbed implements AutoCloseable {
    enum Network {
        TCP,
        TLS,
        /** With the smallest payload that the transport allows, so that every status travels in fragments. */
        NATS
    }

    /** Takes the receiver's name and a control frame. */
    volatile BiPredicate<String, Wire.Frame> lost = (name, frame) -> false;

    private final Network network;
    private final Path directory;
    private final Map<String, Group> members = new LinkedHashMap<>();
    private final Map<String, String> addresses = new ConcurrentHashMap<>();
    private final Set<String> killed = ConcurrentHashMap.newKeySet();
    private volatile Set<String> cutOff = Set.of();
    private Process server;
    private String url;

    Testbed(Network network, Path directory) throws Exception {
        this.network = network;
        this.directory = directory;
        if (network == Network.TLS) {
            Authority authority = new Authority("orders");
            Authority.install(directory.resolve("members"), authority.issue("member"), authority);
            Authority.install(directory.resolve("operator"), authority.issue("operator"), authority);
            Authority.install(directory.resolve("expired"), authority.issueExpired("operator"), authority);
            Authority.install(directory.resolve("foreign"), new Authority("other").issue("operator"), authority);
        } else if (network == Network.NATS) {
            startServer();
        }
    }

    static void until(Callable<Boolean> condition) {
        await().atMost(Duration.ofSeconds(60)).until(condition);
    }

    /** Builds a member that has all earlier ones as its seeds. */
    Group build(String name, UnaryOperator<CausalGroup.Builder> settings) {
        Transport real = transport();
        Group member = settings.apply(CausalGroup.builder("orders")
                        .memberName(name)
                        .transport((group, receiver) -> real.open(group, new Filter(name, receiver)))
                        .seeds(
                                network == Network.NATS
                                        ? new String[0]
                                        : addresses.values().toArray(String[]::new))
                        .suspectAfter(Duration.ofSeconds(2))
                        .closeTimeout(Duration.ofMillis(200))
                        .jmx(false))
                .build();
        members.put(name, member);
        addresses.put(name, member.status().address());
        return member;
    }

    void start(String... names) {
        start(UnaryOperator.identity(), names);
    }

    void start(UnaryOperator<CausalGroup.Builder> settings, String... names) {
        for (String name : names) {
            build(name, settings).join(message -> {});
        }
        for (String name : names) {
            until(() -> member(name).view().members().size() == members.size());
        }
    }

    Group member(String name) {
        return members.get(name);
    }

    String address(String name) {
        return addresses.get(name);
    }

    /** Ends a member without a word to the others. */
    void kill(String name) {
        killed.add(address(name));
        member(name).close();
    }

    /** Parts these members from the rest. The operator still reaches all. With no names, it heals. */
    void partition(String... side) {
        cutOff = Set.of(side);
    }

    void awaitUnreachable(String observer, int count) {
        until(() -> member(observer).status().counters().get("unreachable_members") == count);
    }

    /** Runs {@code hasse group} with the seeds of some members, and whatever else the network needs. */
    Run hasse(List<String> seeds, Object... arguments) {
        return hasseAs(network == Network.TLS ? "operator" : null, seeds, arguments);
    }

    Run hasseAs(String identity, List<String> seeds, Object... arguments) {
        List<Object> words = new ArrayList<>(List.of("group"));
        words.addAll(List.of(arguments));
        words.addAll(List.of("--group", "orders"));
        if (network == Network.NATS) {
            words.addAll(List.of("--nats", url));
        } else {
            seeds.forEach(name -> words.addAll(List.of("--seeds", addresses.getOrDefault(name, name))));
        }
        if (identity != null) {
            for (String part : List.of("cert", "key", "ca")) {
                words.addAll(
                        List.of("--tls-" + part, directory.resolve(identity).resolve(part + ".pem")));
            }
        }
        return Run.hasse(words.toArray());
    }

    @Override
    public void close() {
        members.values().forEach(Group::close);
        if (server != null) {
            server.destroyForcibly().onExit().join();
        }
    }

    private Transport transport() {
        Path files = directory.resolve("members");
        return switch (network) {
            case TCP -> NettyTransport.builder().build();
            case TLS ->
                NettyTransport.builder()
                        .tls(files.resolve("cert.pem"), files.resolve("key.pem"), files.resolve("ca.pem"))
                        .build();
            case NATS -> NatsTransport.builder().server(url).build();
        };
    }

    private void startServer() throws IOException {
        String address = Machine.freeAddress();
        Path settings =
                Files.writeString(directory.resolve("nats.conf"), "listen: " + address + "\nmax_payload: 1024\n");
        Path log = directory.resolve("nats.log");
        url = "nats://" + address;
        server = new ProcessBuilder(Machine.program("nats-server").toString(), "-c", settings.toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        until(() -> Files.readString(log).contains("Server is ready"));
    }

    private final class Filter extends ForwardingReceiver {
        private final String name;

        Filter(String name, Receiver member) {
            super(member);
            this.name = name;
        }

        @Override
        public void onFrame(String from, byte[] frame) {
            Set<String> side = cutOff;
            boolean parted = killed.contains(from)
                    || addresses.entrySet().stream()
                            .anyMatch(sender -> sender.getValue().equals(from)
                                    && side.contains(sender.getKey()) != side.contains(name));
            if (!parted
                    && !(Codec.decode(frame) instanceof Incoming.Control control && lost.test(name, control.frame()))) {
                super.onFrame(from, frame);
            }
        }
    }
}
