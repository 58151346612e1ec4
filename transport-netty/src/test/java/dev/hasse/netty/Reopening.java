package dev.hasse.netty;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.Group;
import dev.hasse.causal.CausalGroup;
import dev.hasse.contract.Machine;
import dev.hasse.contract.Members;
import java.io.File;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.management.ObjectName;

/** A program that opens and closes a group of two on the same ports, over and over, and then returns from main. */
final class Reopening {
    private Reopening() {}

    public static void main(String[] arguments) throws Exception {
        Logger.getLogger("").setLevel(Level.WARNING);
        NoLeaks leaks = new NoLeaks();
        leaks.beforeAll(null);
        String first = Machine.freeAddress();
        String second = Machine.freeAddress();
        openAndClose(first, second);
        int descriptors = descriptors();
        int times = Integer.parseInt(arguments[0]);
        for (int i = 1; i < times; i++) {
            openAndClose(first, second);
        }
        Members.eventually(() -> assertThat(Machine.threadNames()).noneMatch(name -> name.startsWith("hasse")));
        assertThat(descriptors()).isLessThanOrEqualTo(descriptors);
        assertThat(ManagementFactory.getPlatformMBeanServer().queryNames(new ObjectName("dev.hasse:*"), null))
                .isEmpty();
        leaks.afterAll(null);
        System.out.println("reopened " + times + " times");
    }

    private static void openAndClose(String first, String second) throws Exception {
        try (Group alice = member("alice", first);
                Group bob = member("bob", second, first)) {
            alice.join(message -> {});
            bob.join(message -> {});
            bob.whenStable(bob.multicast(new byte[100_000]).id()).get();
        }
    }

    private static Group member(String name, String address, String... seeds) {
        return CausalGroup.builder("reopened")
                .memberName(name)
                .transport(NettyTransport.builder().listen(address).build())
                .seeds(seeds)
                .build();
    }

    /** Counts sockets and selectors, where the system lists them. Jars are opened late, and stay open. */
    private static int descriptors() {
        File[] open = new File("/proc/self/fd").listFiles();
        return open == null
                ? 0
                : (int) List.of(open).stream().filter(file -> !file.isFile()).count();
    }
}
