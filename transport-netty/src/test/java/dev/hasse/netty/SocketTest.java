package dev.hasse.netty;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.hasse.contract.Logs;
import dev.hasse.contract.Machine;
import dev.hasse.contract.Peer;
import dev.hasse.contract.Proxy;
import dev.hasse.contract.Scope;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The fixtures of every test on real sockets. */
@ExtendWith(NoLeaks.class)
public abstract class SocketTest {
    private static final String HOSTS = System.getProperty("jdk.net.hosts.file");

    @RegisterExtension
    @Order(1)
    protected final Logs logs = new Logs();

    @RegisterExtension
    protected final Scope scope = new Scope();

    /** A proxy, and the transport of a member that advertises it. */
    protected record Proxied(Proxy proxy, NettyTransport transport) {}

    @BeforeEach
    void forgetNames() throws IOException {
        if (HOSTS != null) {
            resolve("");
        }
    }

    /** Replaces what this JVM's resolver knows with these lines of a hosts file. */
    protected static void resolve(String lines) throws IOException {
        assumeTrue(HOSTS != null, "the JVM was not started with jdk.net.hosts.file, as the build starts it");
        Path next = Files.writeString(Path.of(HOSTS + ".next"), "127.0.0.1 localhost\n" + lines);
        Files.move(next, Path.of(HOSTS), StandardCopyOption.ATOMIC_MOVE);
    }

    protected static NettyTransport plain() {
        return NettyTransport.builder().build();
    }

    protected static NettyTransport at(String address) {
        return NettyTransport.builder().listen(address).build();
    }

    /** Uses the three files that {@link dev.hasse.contract.Authority#install} writes. */
    protected static NettyTransport.Builder tlsFrom(Path directory) {
        return NettyTransport.builder()
                .tls(directory.resolve("cert.pem"), directory.resolve("key.pem"), directory.resolve("ca.pem"));
    }

    protected Proxied proxied() throws IOException {
        String hidden = Machine.freeAddress();
        Proxy proxy = scope.add(new Proxy(hidden));
        return new Proxied(
                proxy,
                NettyTransport.builder()
                        .listen(hidden)
                        .advertise(proxy.address())
                        .build());
    }

    protected Socket connectTo(String address) throws IOException {
        Socket socket = scope.add(new Socket(InetAddress.getLoopbackAddress(), port(address)));
        socket.setSoTimeout(30_000);
        return socket;
    }

    protected static int port(String address) {
        return Integer.parseInt(address.substring(address.lastIndexOf(':') + 1));
    }

    /** Returns once the other side has closed the connection, with what it wrote. */
    protected static byte[] readToEnd(Socket socket) throws IOException {
        try {
            return socket.getInputStream().readAllBytes();
        } catch (SocketException reset) {
            return new byte[0];
        }
    }

    protected static void exchange(Peer one, Peer other, String text) {
        one.say(other.address(), text);
        other.awaitHeard(text);
        other.say(one.address(), text);
        one.awaitHeard(text);
    }
}
