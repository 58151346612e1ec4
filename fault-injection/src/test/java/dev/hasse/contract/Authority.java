package dev.hasse.contract;

import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** A certificate authority for tests. */
public final class Authority {
    private final X509Bundle root;

    public Authority(String name) throws Exception {
        root = valid(name).setIsCertificateAuthority(true).buildSelfSigned();
    }

    public X509Bundle root() {
        return root;
    }

    public X509Bundle issue(String name) throws Exception {
        return issue(name, UnaryOperator.identity());
    }

    public X509Bundle issue(String name, UnaryOperator<CertificateBuilder> amendment) throws Exception {
        return amendment.apply(valid(name)).buildIssuedBy(root);
    }

    public X509Bundle issueExpired(String name) throws Exception {
        return issue(name, builder -> builder.notAfter(Instant.now().minus(Duration.ofHours(1))));
    }

    /** Writes or replaces a member's three files. */
    public static void install(Path directory, X509Bundle identity, Authority... trusted) throws Exception {
        Files.createDirectories(directory);
        Files.writeString(directory.resolve("cert.pem"), identity.getCertificatePEM());
        Files.writeString(directory.resolve("key.pem"), identity.getPrivateKeyPEM());
        Files.writeString(
                directory.resolve("ca.pem"),
                Arrays.stream(trusted).map(one -> one.root.getCertificatePEM()).collect(Collectors.joining()));
    }

    private static CertificateBuilder valid(String name) {
        Instant now = Instant.now();
        return new CertificateBuilder()
                .subject("CN=" + name)
                .notBefore(now.minus(Duration.ofDays(1)))
                .notAfter(now.plus(Duration.ofDays(1)));
    }
}
