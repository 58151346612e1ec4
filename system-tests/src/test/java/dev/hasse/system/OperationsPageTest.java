package dev.hasse.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.hasse.Group;
import dev.hasse.causal.CausalGroup;
import dev.hasse.netty.NettyTransport;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.lang.management.ManagementFactory;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds docs/operations.md to what a real member does. */
class OperationsPageTest {
    private final Group group = CausalGroup.builder("metered, \"quoted\"")
            .memberName("alice")
            .transport(NettyTransport.builder().listen("127.0.0.1:0").build())
            .build();
    private String page;

    @BeforeEach
    void sendTwoMessages() throws Exception {
        page = Files.readString(Checkout.ROOT.resolve("docs/operations.md"));
        group.join(message -> {});
        group.multicast(new byte[3]);
        group.whenStable(group.multicast(new byte[4]).id()).get();
    }

    @AfterEach
    void close() {
        group.close();
    }

    @Test
    void everyCounterIsDocumented() {
        assertThat(group.status().counters().keySet())
                .isNotEmpty()
                .allSatisfy(key -> assertThat(page).contains("`" + key + "`"));
    }

    @Test
    void theMicrometerBindingWorksAsPrinted(@TempDir Path classes) throws Exception {
        int start = page.indexOf("```java") + "```java".length();
        Path source = Files.writeString(
                classes.resolve("HasseMetrics.java"), page.substring(start, page.indexOf("```", start)));
        String classPath = System.getProperty("java.class.path");
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-cp", classPath, source.toString()))
                .isZero();
        MeterRegistry registry = new SimpleMeterRegistry();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {classes.toUri().toURL()})) {
            loader.loadClass("HasseMetrics")
                    .getMethod("bind", Group.class, MeterRegistry.class)
                    .invoke(null, group, registry);

            assertThat(registry.get("hasse.sent.payload.bytes")
                            .functionCounter()
                            .count())
                    .isEqualTo(7);
            assertThat(registry.get("hasse.view.members").gauge().value()).isEqualTo(1);
        }
    }

    @Test
    void theCountersAreInJmxUntilTheMemberCloses() throws Exception {
        MBeanServer server = ManagementFactory.getPlatformMBeanServer();
        ObjectName pattern =
                new ObjectName("dev.hasse:type=Member,group=" + ObjectName.quote("metered, \"quoted\"") + ",*");
        await().until(() -> server.queryNames(pattern, null).size() == 1);
        ObjectName name = server.queryNames(pattern, null).iterator().next();

        assertThat(server.getAttribute(name, "delivered_messages")).isEqualTo(2L);
        assertThat(server.getAttribute(name, "state")).isEqualTo("MEMBER");
        assertThat(server.getAttribute(name, "report")).asString().contains("everything is stable");
        assertThat(server.getMBeanInfo(name).getAttributes())
                .hasSize(group.status().counters().size() + 2);
        group.close();
        assertThat(server.queryNames(pattern, null)).isEmpty();
    }
}
