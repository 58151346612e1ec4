package dev.hasse.netty;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.Version;
import org.junit.jupiter.api.Test;

/** The build runs these tests on each line of Netty. A jar of the other line would make that prove nothing. */
class NettyLineTest {
    @Test
    void everyJarIsOfTheLineThatTheBuildAskedFor() {
        assertThat(Version.identify().values())
                .filteredOn(jar -> !jar.artifactId().equals("netty-pkitesting"))
                .isNotEmpty()
                .allSatisfy(jar ->
                        assertThat(jar.artifactVersion()).startsWith(System.getProperty("expected.netty", "4.")));
    }
}
