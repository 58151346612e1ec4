package dev.hasse.time;

import static java.util.Objects.requireNonNull;

import dev.hasse.time.internal.Implications;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * A {@link Relation} from the beginning or the end of one abstract event to the beginning or the end of another.
 *
 * <p>These are Kshemkalyani's 32 relations. There are 24 values, because two of his eight forms only swap like
 * quantifiers and so repeat two others.
 *
 * @param from which part of X is meant
 * @param relation what holds between the parts
 * @param to which part of Y is meant
 */
public record ProxyRelation(Proxy from, Relation relation, Proxy to) {
    /** A part of an abstract event that stands in for it. */
    public enum Proxy {
        /** The first event on each member. */
        BEGINNING,
        /** The last event on each member. */
        END;

        private AbstractEvent of(AbstractEvent whole) {
            return this == BEGINNING ? whole.beginning() : whole.end();
        }

        private String describe(String name) {
            return (this == BEGINNING ? "the beginning of " : "the end of ") + name;
        }
    }

    public ProxyRelation {
        requireNonNull(from, "from");
        requireNonNull(relation, "relation");
        requireNonNull(to, "to");
    }

    /** Returns all that hold from {@code x} to {@code y}: unmodifiable, and always in the same order. */
    public static Set<ProxyRelation> between(AbstractEvent x, AbstractEvent y) {
        Set<ProxyRelation> holding = new LinkedHashSet<>();
        for (Proxy from : Proxy.values()) {
            for (Proxy to : Proxy.values()) {
                for (Relation relation : Relation.between(from.of(x), to.of(y))) {
                    holding.add(new ProxyRelation(from, relation, to));
                }
            }
        }
        return Collections.unmodifiableSet(holding);
    }

    /** Returns those of {@link #between} that no other of them implies. The rest follow from these. */
    public static Set<ProxyRelation> strongest(AbstractEvent x, AbstractEvent y) {
        return Implications.strongest(between(x, y), ProxyRelation::implies);
    }

    /** Tells whether this relation holds from {@code x} to {@code y}. */
    public boolean holds(AbstractEvent x, AbstractEvent y) {
        return relation.holds(from.of(x), to.of(y));
    }

    /** Tells whether the other relation holds wherever this one does. Each implies itself. */
    public boolean implies(ProxyRelation other) {
        return relation.implies(other.relation)
                && (from == Proxy.END || other.from == Proxy.BEGINNING)
                && (to == Proxy.BEGINNING || other.to == Proxy.END);
    }

    /** Says this relation in plain English about two named sets, without a capital or a full stop. */
    public String describe(String xName, String yName) {
        return relation.describe(from.describe(xName), to.describe(yName));
    }

    /** Returns {@code describe("X", "Y")}. */
    @Override
    public String toString() {
        return describe("X", "Y");
    }
}
