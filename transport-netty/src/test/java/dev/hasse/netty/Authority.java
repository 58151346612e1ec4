package dev.hasse.netty;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.stream.Collectors;

/** A certificate authority for tests. */
final class Authority {
    private final X509Bundle root;

    Authority(String name) throws Exception {
        root = valid(name).setIsCertificateAuthority(true).buildSelfSigned();
    }

    X509Bundle root() {
        return root;
    }

    X509Bundle issue(String name) throws Exception {
        return valid(name).buildIssuedBy(root);
    }

    X509Bundle issueExpired(String name) throws Exception {
        return valid(name).notAfter(Instant.now().minus(Duration.ofHours(1))).buildIssuedBy(root);
    }

    /** Writes or replaces a member's three files. */
    static void install(Path directory, X509Bundle identity, Authority... trusted) throws Exception {
        Files.createDirectories(directory);
        Files.writeString(directory.resolve("cert.pem"), identity.getCertificatePEM());
        Files.writeString(directory.resolve("key.pem"), identity.getPrivateKeyPEM());
        Files.writeString(
                directory.resolve("ca.pem"),
                Arrays.stream(trusted).map(one -> one.root.getCertificatePEM()).collect(Collectors.joining()));
    }

    static NettyTransport.Builder using(Path directory) {
        return NettyTransport.builder()
                .tls(directory.resolve("cert.pem"), directory.resolve("key.pem"), directory.resolve("ca.pem"));
    }

    private static CertificateBuilder valid(String name) {
        Instant now = Instant.now();
        return new CertificateBuilder()
                .subject("CN=" + name)
                .notBefore(now.minus(Duration.ofDays(1)))
                .notAfter(now.plus(Duration.ofDays(1)));
    }
}
