package dev.hasse.sim.internal.host;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Finds loopback ports for members to listen on later. They lie below the range from which the system numbers
 * outgoing connections, one of which could otherwise take a port while its member starts or restarts.
 */
public final class FreePorts {
    private static final int FIRST = 10_000;
    private static final int COUNT = 22_000;

    private static int next = ThreadLocalRandom.current().nextInt(COUNT);

    private FreePorts() {}

    /** Returns the first of some consecutive free ports. Later calls give other ones. */
    public static synchronized int find(int ports) throws IOException {
        int run = 0;
        for (int tried = 0; tried < COUNT; tried++) {
            next = (next + 1) % COUNT;
            run = next != 0 && isFree(FIRST + next) ? run + 1 : 0;
            if (run == ports) {
                return FIRST + next - ports + 1;
            }
        }
        throw new BindException("there are no free ports on 127.0.0.1 from " + FIRST + " to " + (FIRST + COUNT));
    }

    public static InetAddress loopback() throws IOException {
        return InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    }

    private static boolean isFree(int port) throws IOException {
        try {
            new ServerSocket(port, 1, loopback()).close();
            return true;
        } catch (BindException taken) {
            return false;
        }
    }
}
