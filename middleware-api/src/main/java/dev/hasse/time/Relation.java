package dev.hasse.time;

import dev.hasse.time.internal.Implications;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;

/**
 * The six ways in which a set of events X can come before a set Y, over strict happened-before. They are exact for any
 * two sets, also ones that overlap or are not convex. {@link ProxyRelation} applies them to beginnings and ends.
 *
 * <p>A test takes one comparison for each member of X, except that {@link #ALL_BEFORE_ONE} and
 * {@link #SOME_BEFORE_EACH} take that many for each member of Y.
 */
public enum Relation {
    /** Every event of X precedes every event of Y. */
    ALL_BEFORE_ALL("every event of %1$s happened before every event of %2$s"),

    /** Each event of X precedes some event of Y, not necessarily the same one. */
    EACH_BEFORE_SOME("each event of %1$s happened before some event of %2$s"),

    /** There is one event of Y that every event of X precedes. */
    ALL_BEFORE_ONE("all of %1$s happened before one and the same event of %2$s"),

    /** There is one event of X that precedes every event of Y. */
    ONE_BEFORE_ALL("one and the same event of %1$s happened before all of %2$s"),

    /** Each event of Y is preceded by some event of X, not necessarily the same one. */
    SOME_BEFORE_EACH("each event of %2$s happened after some event of %1$s"),

    /** Some event of X precedes some event of Y. */
    SOME_BEFORE_SOME("some event of %1$s happened before some event of %2$s");

    private final String sentence;

    Relation(String sentence) {
        this.sentence = sentence;
    }

    /** Returns the relations that hold from {@code x} to {@code y}: unmodifiable, in the order of declaration. */
    public static Set<Relation> between(AbstractEvent x, AbstractEvent y) {
        Set<Relation> holding = EnumSet.allOf(Relation.class);
        holding.removeIf(relation -> !relation.holds(x, y));
        return Collections.unmodifiableSet(holding);
    }

    /** Returns those of {@link #between} that no other of them implies: at most two. */
    public static Set<Relation> strongest(AbstractEvent x, AbstractEvent y) {
        return Implications.strongest(between(x, y), Relation::implies);
    }

    /** Tells whether this relation holds from {@code x} to {@code y}. */
    public boolean holds(AbstractEvent x, AbstractEvent y) {
        return switch (this) {
            case ALL_BEFORE_ALL -> allCovered(x.last, y.beforeAll);
            case EACH_BEFORE_SOME -> allCovered(x.last, y.beforeSome);
            case ALL_BEFORE_ONE -> oneFollowsAll(y.last, x.last);
            case ONE_BEFORE_ALL -> AbstractEvent.anyCovered(x.first, y.beforeAll);
            case SOME_BEFORE_EACH -> eachFollowsSome(y.first, x.first);
            case SOME_BEFORE_SOME -> AbstractEvent.anyCovered(x.first, y.beforeSome);
        };
    }

    /** Tells whether the other relation holds wherever this one does. Each implies itself. */
    public boolean implies(Relation other) {
        return this == other
                || this == ALL_BEFORE_ALL
                || other == SOME_BEFORE_SOME
                || (this == ALL_BEFORE_ONE && other == EACH_BEFORE_SOME)
                || (this == ONE_BEFORE_ALL && other == SOME_BEFORE_EACH);
    }

    /** Says this relation in plain English about two named sets, without a capital or a full stop. */
    public String describe(String xName, String yName) {
        return sentence.formatted(xName, yName);
    }

    private static boolean allCovered(Event[] events, VectorTime cut) {
        for (Event event : events) {
            if (!cut.covers(event.id())) {
                return false;
            }
        }
        return true;
    }

    private static boolean oneFollowsAll(Event[] ys, Event[] xs) {
        for (Event y : ys) {
            if (!anyWithOutcome(xs, y, false)) {
                return true;
            }
        }
        return false;
    }

    private static boolean eachFollowsSome(Event[] ys, Event[] xs) {
        for (Event y : ys) {
            if (!anyWithOutcome(xs, y, true)) {
                return false;
            }
        }
        return true;
    }

    private static boolean anyWithOutcome(Event[] xs, Event y, boolean happenedBefore) {
        for (Event x : xs) {
            if (x.happenedBefore(y) == happenedBefore) {
                return true;
            }
        }
        return false;
    }
}
