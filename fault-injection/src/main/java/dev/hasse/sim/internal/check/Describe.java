package dev.hasse.sim.internal.check;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.Message;
import dev.hasse.causal.internal.support.Formats;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Formats times, members, events and payloads for failure reports and timelines. */
public final class Describe {
    /** The names of a random run's members, in the order in which they are used. */
    public static final List<String> NAMES = List.of(
            "alice", "bob", "carol", "dave", "erin", "frank", "grace", "heidi", "ivan", "judy", "ken", "lena", "mike",
            "nina", "oscar", "peggy");

    private static final int PREVIEW_BYTES = 32;
    private static final List<String> LIBRARIES = List.of(
            "dev.hasse.causal.",
            "dev.hasse.sim.internal.",
            "dev.hasse.sim.Exploration.",
            "java.",
            "jdk.",
            "org.junit.",
            "org.opentest4j.",
            "org.assertj.",
            "org.hamcrest.",
            "org.testng.",
            "com.google.",
            "kotlin.");

    private Describe() {}

    public static String time(long nanos) {
        return String.format(Locale.ROOT, "%d.%06d s", nanos / 1_000_000_000, nanos % 1_000_000_000 / 1000);
    }

    /** Rounds a length of time to what a reader needs. */
    public static String duration(long nanos) {
        return nanos < 2_000_000 ? nanos / 1000 + " us" : Formats.time(nanos);
    }

    public static String members(Collection<MemberId> members) {
        return members.stream().sorted().map(MemberId::toString).collect(Collectors.joining(", ", "[", "]"));
    }

    public static String events(Collection<EventId> events) {
        return events.stream().sorted().map(EventId::toString).collect(Collectors.joining(", ", "[", "]"));
    }

    /** Returns the file and line that threw, looking past Hasse, the JDK and assertion libraries; or nothing if unknown. */
    public static String origin(Throwable thrown) {
        return Arrays.stream(thrown.getStackTrace())
                .filter(frame -> LIBRARIES.stream().noneMatch((frame.getClassName() + ".")::startsWith))
                .findFirst()
                .map(frame -> frame.getFileName() + ":" + frame.getLineNumber())
                .orElse("");
    }

    public static String message(Message message) {
        return message.event().id() + " " + payload(message.payloadBuffer());
    }

    /** Quotes the start of a payload, up to the first character that a terminal might act on. */
    public static String payload(ByteBuffer payload) {
        int length = payload.remaining();
        byte[] start = new byte[Math.min(length, PREVIEW_BYTES)];
        payload.duplicate().get(start);
        StringBuilder text = new StringBuilder("\"");
        new String(start, UTF_8)
                .codePoints()
                .takeWhile(c -> !Character.isISOControl(c) && Character.getType(c) != Character.FORMAT && c != 0xFFFD)
                .forEach(text::appendCodePoint);
        boolean whole = text.toString().getBytes(UTF_8).length == length + 1;
        return text.append(whole ? "\"" : "\" (" + length + " bytes)").toString();
    }
}
