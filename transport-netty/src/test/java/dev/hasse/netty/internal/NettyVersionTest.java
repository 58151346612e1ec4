package dev.hasse.netty.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NettyVersionTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "jar:file:/lib/netty-handler-%s.jar!/io/netty/A.class",
                "jar:nested:/app.jar/!BOOT-INF/lib/netty-handler-%s.jar!/io/netty/A.class",
                "jar:file:/quarkus-app/lib/main/io.netty.netty-handler-%s.jar!/io/netty/A.class",
                "jar:file:/netty-demo-4.0.0/lib/netty-all-%s.jar!/io/netty/A.class"
            })
    void anOldJarIsNamedHoweverTheApplicationIsPackaged(String url) {
        for (String old : new String[] {"4.0.56.Final", "4.1.9.Final", "4.1.85.Final"}) {
            assertThat(NettyVersion.problemWith(Stream.of(url.formatted(old)))).contains(old, "4.1.86", "netty-bom");
        }
        for (String good : new String[] {"4.1.86.Final", "4.1.127.Final-redhat-00001", "4.2.0.Final"}) {
            assertThat(NettyVersion.problemWith(Stream.of(url.formatted(good)))).isNull();
        }
    }

    @Test
    void linesMayNotMixButPatchesMay() {
        assertThat(problemWith("netty-common-4.1.128.Final", "netty-handler-4.2.21.Final"))
                .contains("netty-common-4.1.128.Final, netty-handler-4.2.21.Final");
        assertThat(problemWith("netty-common-4.1.128.Final", "netty-handler-4.1.135.Final"))
                .isNull();
    }

    @Test
    void anApplicationsOwnJarIsTakenOnTrust() {
        assertThat(problemWith("shop-4.0.1")).isNull();
    }

    private static String problemWith(String... jars) {
        return NettyVersion.problemWith(Stream.of(jars).map(jar -> "jar:file:/lib/" + jar + ".jar!/io/netty/A.class"));
    }
}
