package dev.hasse;

import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.internal.ByteReader;
import dev.hasse.time.internal.ByteWriter;
import dev.hasse.time.internal.Texts;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Some events, standing for themselves and for all that happened before them. A client carries one from member to
 * member, in a cookie or a header, and {@link Group#whenDelivered} waits for it.
 *
 * <p>Tokens are immutable and thread-safe. One names at most 8,192 members, and its text has at most 4,194,304
 * characters; a typical one has 30 to 100. The text has a checksum against accidents, but is neither secret nor signed:
 * put a timeout on waiting for a token that a client sent.
 */
public final class CausalToken {
    private static final char VERSION = '1';
    private static final int MAX_EVENTS = 8192;
    private static final int MAX_CHARS = 4 << 20;
    private static final byte[] CHECKSUM_CONTEXT = {VERSION};

    private final Set<EventId> events;
    private final String text;

    private CausalToken(Collection<EventId> sorted) {
        events = Collections.unmodifiableSet(new LinkedHashSet<>(sorted));
        ByteWriter out = new ByteWriter();
        for (EventId event : sorted) {
            out.member(event.member());
            out.number(event.sequence());
        }
        out.checksum(CHECKSUM_CONTEXT);
        text = VERSION + Base64.getUrlEncoder().withoutPadding().encodeToString(out.toByteArray());
        checkLength(text);
    }

    /**
     * Returns a token for these events, of which it keeps each member's latest. With none, it asks for nothing.
     *
     * @throws IllegalArgumentException if the token would exceed its limits
     */
    public static CausalToken of(Collection<EventId> events) {
        Map<MemberId, EventId> latest = new TreeMap<>();
        for (EventId event : events) {
            latest.merge(event.member(), event, (a, b) -> a.sequence() >= b.sequence() ? a : b);
        }
        if (latest.size() > MAX_EVENTS) {
            throw new IllegalArgumentException(
                    "a token may name at most " + MAX_EVENTS + " members, but this one names " + latest.size());
        }
        return new CausalToken(latest.values());
    }

    /**
     * Reads what {@link #toString()} wrote. White space around it is ignored.
     *
     * @throws IllegalArgumentException if the text is truncated, damaged, too long, or of an unknown version
     */
    public static CausalToken parse(String text) {
        try {
            checkLength(text);
            return decode(text.strip());
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(Texts.quote(text) + " is not a causal token: " + e.getMessage(), e);
        }
    }

    private static CausalToken decode(String text) {
        if (text.isEmpty() || text.charAt(0) != VERSION) {
            throw new IllegalArgumentException("it does not start with the format version " + VERSION);
        }
        ByteReader in = new ByteReader(Base64.getUrlDecoder().decode(text.substring(1)));
        if (!in.takeChecksum(CHECKSUM_CONTEXT)) {
            throw new IllegalArgumentException("it is truncated or damaged");
        }
        List<EventId> events = new ArrayList<>();
        while (!in.atEnd() && events.size() <= MAX_EVENTS) {
            events.add(new EventId(in.member(), in.number()));
        }
        CausalToken token = of(events);
        if (!token.text.equals(text)) {
            throw new IllegalArgumentException("it is not in the form that Hasse writes");
        }
        return token;
    }

    private static void checkLength(String text) {
        if (text.length() > MAX_CHARS) {
            throw new IllegalArgumentException(
                    "a token may have at most " + MAX_CHARS + " characters, but this one has " + text.length());
        }
    }

    /** Returns the events: at most one per member, sorted, unmodifiable, and possibly none. */
    public Set<EventId> events() {
        return events;
    }

    /**
     * Returns a token for all that either stands for. It names every member that either names, so prefer a member's
     * fresh {@link Group#token()} once that member has delivered the old one.
     *
     * @throws IllegalArgumentException if the token would exceed its limits
     */
    public CausalToken merge(CausalToken other) {
        List<EventId> both = new ArrayList<>(events);
        both.addAll(other.events);
        return of(both);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof CausalToken token && text.equals(token.text);
    }

    @Override
    public int hashCode() {
        return text.hashCode();
    }

    /** Returns the token as letters, digits, {@code -} and {@code _}. */
    @Override
    public String toString() {
        return text;
    }
}
