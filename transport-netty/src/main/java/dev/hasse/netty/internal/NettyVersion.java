package dev.hasse.netty.internal;

import dev.hasse.HasseException;
import java.net.URL;
import java.util.List;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a Netty that is too old, or a mix of its two lines, which would fail later with a bare linkage error.
 *
 * <p>Versions are read from the names of the jars that the classes come from. Netty's own {@code Version} would also
 * report the relocated copies inside other libraries. Classes in a jar of another name are taken on trust.
 */
public final class NettyVersion {
    private static final int OLDEST_PATCH_OF_4_1 = 86;
    private static final Pattern JAR = Pattern.compile("netty-[a-z-]+-4\\.(\\d{1,4})\\.(\\d{1,4})[^/!]*(?=\\.jar!)");
    private static final List<String> CLASS_OF_EACH_JAR = List.of(
            "util/NetUtil",
            "buffer/ByteBuf",
            "resolver/NameResolver",
            "channel/Channel",
            "handler/codec/ByteToMessageDecoder",
            "handler/ssl/SslHandler");

    private static final @Nullable String PROBLEM = problemWith(CLASS_OF_EACH_JAR.stream()
            .map(name -> NettyVersion.class.getClassLoader().getResource("io/netty/" + name + ".class"))
            .filter(Objects::nonNull)
            .map(URL::toString));

    private NettyVersion() {}

    /** Throws a {@link HasseException} that names the jars, unless they will do. */
    public static void check() {
        if (PROBLEM != null) {
            throw new HasseException(PROBLEM);
        }
    }

    static @Nullable String problemWith(Stream<String> classUrls) {
        List<MatchResult> jars =
                classUrls.flatMap(url -> JAR.matcher(url).results()).toList();
        boolean mixed = jars.stream().map(jar -> jar.group(1)).distinct().count() > 1;
        if (!mixed && jars.stream().noneMatch(NettyVersion::isTooOld)) {
            return null;
        }
        return "Hasse needs Netty 4.1." + OLDEST_PATCH_OF_4_1
                + " or later, with all its jars of one line, 4.1 or 4.2, but found "
                + String.join(
                        ", ", jars.stream().map(MatchResult::group).distinct().toList())
                + ". Import io.netty:netty-bom, of the version that your other libraries need, in your dependency management";
    }

    private static boolean isTooOld(MatchResult jar) {
        int line = Integer.parseInt(jar.group(1));
        return line == 0 || (line == 1 && Integer.parseInt(jar.group(2)) < OLDEST_PATCH_OF_4_1);
    }
}
