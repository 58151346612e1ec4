package dev.hasse;

import static java.util.Objects.requireNonNull;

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
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Some events, standing for themselves and for all that happened before them. A client carries one from member to
 * member, in a cookie or a header, and {@link Group#whenDelivered} waits for it.
 *
 * <p>A token may name its {@linkplain #group group}, so that another group refuses it. Two tokens are equal if their
 * events are, whether or not they name one.
 *
 * <p>Tokens are immutable and thread-safe. One names at most 8,192 members, and its text has at most 4,194,304
 * characters; a typical one has 30 to 100. The text has a checksum against accidents, but is neither secret nor signed:
 * put a timeout on waiting for a token that a client sent.
 */
public final class CausalToken {
    private static final char UNNAMED_VERSION = '1';
    private static final char NAMED_VERSION = '2';
    private static final int MAX_GROUP_CHARS = 255;
    private static final int MAX_EVENTS = 8192;
    private static final int MAX_CHARS = 4 << 20;

    private final @Nullable String group;
    private final Set<EventId> events;
    private final String text;

    private CausalToken(@Nullable String group, Collection<EventId> sorted) {
        this.group = group;
        events = Collections.unmodifiableSet(new LinkedHashSet<>(sorted));
        char version = group == null ? UNNAMED_VERSION : NAMED_VERSION;
        ByteWriter out = new ByteWriter();
        if (group != null) {
            out.text(group);
        }
        for (EventId event : sorted) {
            out.member(event.member());
            out.number(event.sequence());
        }
        out.checksum(new byte[] {(byte) version});
        text = version + Base64.getUrlEncoder().withoutPadding().encodeToString(out.toByteArray());
        checkLength(text);
    }

    /**
     * Returns a token for these events, of which it keeps each member's latest. With none, it asks for nothing.
     *
     * @throws IllegalArgumentException if the token would exceed its limits
     */
    public static CausalToken of(Collection<EventId> events) {
        return create(null, events);
    }

    /**
     * Like {@link #of(Collection)}, but the token names the group that the events belong to. Release 0.1 cannot parse
     * it.
     *
     * @throws IllegalArgumentException unless the name has 1 to 255 characters, or if the token would exceed its limits
     */
    public static CausalToken of(String group, Collection<EventId> events) {
        return create(requireNonNull(group, "group"), events);
    }

    private static CausalToken create(@Nullable String group, Collection<EventId> events) {
        if (group != null && (group.isEmpty() || group.length() > MAX_GROUP_CHARS)) {
            throw new IllegalArgumentException("a group's name must have 1 to " + MAX_GROUP_CHARS
                    + " characters, but this one has " + group.length());
        }
        Map<MemberId, EventId> latest = new TreeMap<>();
        for (EventId event : events) {
            latest.merge(event.member(), event, (a, b) -> a.sequence() >= b.sequence() ? a : b);
        }
        if (latest.size() > MAX_EVENTS) {
            throw new IllegalArgumentException(
                    "a token may name at most " + MAX_EVENTS + " members, but this one names " + latest.size());
        }
        return new CausalToken(group, latest.values());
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
        char version = text.isEmpty() ? 0 : text.charAt(0);
        if (version != UNNAMED_VERSION && version != NAMED_VERSION) {
            throw new IllegalArgumentException(
                    "it does not start with the format version " + UNNAMED_VERSION + " or " + NAMED_VERSION);
        }
        ByteReader in = new ByteReader(Base64.getUrlDecoder().decode(text.substring(1)));
        if (!in.takeChecksum(new byte[] {(byte) version})) {
            throw new IllegalArgumentException("it is truncated or damaged");
        }
        String group = version == NAMED_VERSION ? in.text() : null;
        List<EventId> events = new ArrayList<>();
        while (!in.atEnd() && events.size() <= MAX_EVENTS) {
            events.add(new EventId(in.member(), in.number()));
        }
        CausalToken token = create(group, events);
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

    /** Returns the name of the group that this token belongs to, if it names one. */
    public Optional<String> group() {
        return Optional.ofNullable(group);
    }

    /** Returns the events: at most one per member, sorted, unmodifiable, and possibly none. */
    public Set<EventId> events() {
        return events;
    }

    /**
     * Returns a token for all that either stands for. It names every member that either names, so prefer a member's
     * fresh {@link Group#token()} once that member has delivered the old one. It names a group if either does.
     *
     * @throws IllegalArgumentException if the two name different groups, or the token would exceed its limits
     */
    public CausalToken merge(CausalToken other) {
        if (group != null && other.group != null && !group.equals(other.group)) {
            throw new IllegalArgumentException("a token of group " + Texts.quote(group)
                    + " cannot be merged with one of " + Texts.quote(other.group) + "; keep a token for each group");
        }
        List<EventId> both = new ArrayList<>(events);
        both.addAll(other.events);
        return create(group == null ? other.group : group, both);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof CausalToken token && events.equals(token.events);
    }

    @Override
    public int hashCode() {
        return events.hashCode();
    }

    /** Returns the token as letters, digits, {@code -} and {@code _}. */
    @Override
    public String toString() {
        return text;
    }
}
