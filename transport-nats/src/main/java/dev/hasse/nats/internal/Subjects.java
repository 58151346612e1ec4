package dev.hasse.nats.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.spi.Lane;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One endpoint's subjects: {@code hasse.<group>.<to>.<lane>.<format>.<wire version>.<from>}. All that is said about a
 * frame is in its subject, so the payload is the frame's own array.
 */
public record Subjects(String prefix, String address, int wireVersion) {
    static final String EVERYONE = "all";
    static final int FORMAT = 1;

    private static final Pattern ADDRESS = Pattern.compile("[0-9a-f]{16}");
    private static final Pattern TAIL =
            Pattern.compile("\\w+\\.[cd]\\.(\\d{1,9})(?:\\.(-?\\d{1,10})\\.([0-9a-f]{16})(?=\\.|$))?");

    /**
     * What a subject says of its sender.
     *
     * @param objection why its frames cannot be read here, or null
     */
    record Sender(String address, @Nullable String objection) {}

    static Subjects of(String group, int wireVersion) {
        String address = HexFormat.of().toHexDigits(new SecureRandom().nextLong());
        return new Subjects("hasse." + escape(group) + ".", address, wireVersion);
    }

    static boolean isAddress(String text) {
        return ADDRESS.matcher(text).matches();
    }

    /** Dots, wildcards and white space mean something in a subject, and only ASCII suits every client and server. */
    static String escape(String group) {
        StringBuilder token = new StringBuilder();
        for (byte b : group.getBytes(UTF_8)) {
            if (b == '-' || (b > 0 && Character.isLetterOrDigit(b))) {
                token.append((char) b);
            } else {
                token.append('_').append(HexFormat.of().toHexDigits(b));
            }
        }
        return token.isEmpty() ? "_" : token.toString();
    }

    /** Names the endpoint in threads and log lines. */
    String label() {
        return prefix.substring("hasse.".length(), prefix.length() - 1) + "-" + address;
    }

    String publishing(String to, Lane lane) {
        return stem(to, lane) + FORMAT + "." + wireVersion + "." + address;
    }

    String subscription(String to, Lane lane) {
        return stem(to, lane) + ">";
    }

    /** A subject that nobody subscribes to, for finding out whether publishing is permitted. */
    String permissionCheck(String to) {
        return prefix + to + ".p." + FORMAT + "." + wireVersion + "." + address;
    }

    /** Tokens after the last known one are ignored, so that a later release can add some. */
    Sender senderOf(String subject) {
        Matcher tail = TAIL.matcher(subject);
        if (!subject.startsWith(prefix)
                || !tail.region(prefix.length(), subject.length()).lookingAt()) {
            return stranger();
        }
        if (!tail.group(1).equals(Integer.toString(FORMAT))) {
            return new Sender("a member", "it uses subject format " + tail.group(1) + ", and this member " + FORMAT);
        }
        if (tail.group(3) == null) {
            return stranger();
        }
        return tail.group(2).equals(Integer.toString(wireVersion))
                ? new Sender(tail.group(3), null)
                : new Sender(
                        tail.group(3), "it speaks wire version " + tail.group(2) + ", and this member " + wireVersion);
    }

    private String stem(String to, Lane lane) {
        return prefix + to + (lane == Lane.CONTROL ? ".c." : ".d.");
    }

    private Sender stranger() {
        return new Sender("a stranger", "it publishes under " + prefix + "> but is no member");
    }
}
