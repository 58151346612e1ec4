package dev.hasse.netty;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.hasse.contract.Authority;
import dev.hasse.contract.Machine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PemFilesTest extends SocketTest {
    @TempDir
    Path directory;

    @BeforeEach
    void install() throws Exception {
        Authority authority = new Authority("authority");
        Authority.install(directory, authority.issue("member"), authority);
    }

    static Stream<Named<Function<String, byte[]>>> savings() {
        return Stream.of(
                Named.of(
                        "CRLF and a byte-order mark",
                        pem -> ("\uFEFF" + pem.replaceAll("\r?\n", "\r\n")).getBytes(UTF_8)),
                Named.of("UTF-16", pem -> ("\uFEFF" + pem).getBytes(UTF_16LE)),
                Named.of("indented", pem -> pem.indent(4).stripTrailing().getBytes(UTF_8)),
                Named.of("among notes", pem -> ("Bag Attributes\n  name: é-1\n" + pem + "\n# end").getBytes(UTF_8)));
    }

    @ParameterizedTest
    @MethodSource("savings")
    void filesAsPeopleSaveThemWork(Function<String, byte[]> save) throws IOException {
        for (String name : List.of("cert.pem", "key.pem", "ca.pem")) {
            Files.write(directory.resolve(name), save.apply(Files.readString(directory.resolve(name))));
        }
        assertConnects(tlsFrom(directory));
    }

    @Test
    void oneFileMayHoldBothKeyAndCertificate() throws IOException {
        Path both = directory.resolve("both.pem");
        Files.writeString(both, read("key.pem") + read("cert.pem"));
        assertConnects(NettyTransport.builder().tls(both, both, directory.resolve("ca.pem")));
    }

    @Test
    void anUnusableFileIsNamedWithItsFault() throws IOException {
        String key = read("key.pem");
        assertUnusable("key.pem", read("cert.pem"), "has no line \"-----BEGIN PRIVATE KEY-----\"");
        assertUnusable("key.pem", key.replace("PRIVATE", "ENCRYPTED PRIVATE"), "is encrypted");
        assertUnusable("key.pem", key.substring(0, 60), "is cut short");
        assertUnusable("key.pem", key.replaceFirst("\nM.{7}", "\nAAAAAAAA"), "is damaged");
        assertUnusable("cert.pem", key, "has no line \"-----BEGIN CERTIFICATE-----\"");
        assertUnusable("cert.pem", read("cert.pem").replaceFirst("\nM.{7}", "\n"), "damaged certificate");
        assertUnusable("cert.pem", read("ca.pem"), "is not the key of");
        assertUnusable("ca.pem", "", "has no line");
        assertUnusable("ca.pem", "x".repeat(5 << 20), "over the limit");
        Files.delete(directory.resolve("ca.pem"));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> tlsFrom(directory))
                .withMessageContaining("ca.pem does not exist");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "genrsa -out key.pem 2048",
                "genrsa -traditional -out key.pem 2048",
                "ecparam -name secp384r1 -genkey -out key.pem",
                "genpkey -algorithm ed25519 -out key.pem"
            })
    void everyUsualKindOfKeyWorks(String generate) throws Exception {
        shell("openssl " + generate
                + "\nopenssl req -x509 -key key.pem -subj /CN=member -out cert.pem\ncp cert.pem ca.pem");
        assertConnects(tlsFrom(directory));
    }

    @ParameterizedTest
    @CsvSource({"'', empty issuer", "-CA ca.pem -CAkey ca.key, empty subject"})
    void aCertificateWithoutANameGetsItsRemedy(String signer, String fault) throws Exception {
        String request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes ";
        shell(request + "-keyout ca.key -subj /CN=authority -out ca.pem\n" + request
                + "-keyout key.pem -subj / -addext subjectAltName=DNS:member -out cert.pem " + signer);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> tlsFrom(directory))
                .withMessageContainingAll("cert.pem", fault, "commonName")
                .withMessageNotContaining("damaged");
    }

    @Test
    void theRecipeInTheDocsWorks() throws Exception {
        String page = Files.readString(Path.of(System.getProperty("hasse.root"), "docs", "security.md"));
        MatchResult recipe = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(page)
                .results()
                .findFirst()
                .orElseThrow();
        shell(recipe.group(1));
        exchange(scope.peer(fromRecipe("alice")), scope.peer(fromRecipe("bob")), "hello");
        assertThat(logs.lines()).isEmpty();
    }

    private NettyTransport fromRecipe(String name) {
        return NettyTransport.builder()
                .tls(directory.resolve(name + ".crt"), directory.resolve(name + ".key"), directory.resolve("ca.crt"))
                .build();
    }

    private void shell(String script) throws Exception {
        Machine.program("openssl");
        Process shell = new ProcessBuilder(Machine.program("sh").toString(), "-ec", script)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .start();
        shell.getOutputStream().close();
        String output = new String(shell.getInputStream().readAllBytes(), UTF_8);
        assertThat(shell.waitFor()).as(output).isZero();
    }

    private void assertConnects(NettyTransport.Builder builder) {
        exchange(scope.peer(builder.build()), scope.peer(builder.build()), "hello");
    }

    private void assertUnusable(String name, String content, String fault) throws IOException {
        String good = read(name);
        Files.writeString(directory.resolve(name), content);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> tlsFrom(directory))
                .withMessageContainingAll(name, fault);
        Files.writeString(directory.resolve(name), good);
    }

    private String read(String name) throws IOException {
        return Files.readString(directory.resolve(name));
    }
}
