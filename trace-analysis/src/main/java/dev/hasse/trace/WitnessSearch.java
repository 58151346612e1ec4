package dev.hasse.trace;

import dev.hasse.time.Relation;
import dev.hasse.trace.internal.graph.EventGraph;
import java.util.BitSet;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Finds the events that show why a relation holds or fails, among the first and last events of two sets. */
final class WitnessSearch {
    /** How a relation quantifies over one of the sets. */
    private enum Quantifier {
        ALL,
        SOME
    }

    private final EventSet x;
    private final EventSet y;
    private final EventGraph graph;

    WitnessSearch(EventSet x, EventSet y) {
        this.x = x;
        this.y = y;
        this.graph = x.execution.graph;
    }

    Witness find(Relation relation) {
        boolean holds = x.relates(relation, y);
        return switch (relation) {
            case ALL_BEFORE_ALL -> find(holds, Quantifier.ALL, Quantifier.ALL, true);
            case EACH_BEFORE_SOME -> find(holds, Quantifier.ALL, Quantifier.SOME, true);
            case ALL_BEFORE_ONE -> find(holds, Quantifier.ALL, Quantifier.SOME, false);
            case ONE_BEFORE_ALL -> find(holds, Quantifier.SOME, Quantifier.ALL, true);
            case SOME_BEFORE_EACH -> find(holds, Quantifier.SOME, Quantifier.ALL, false);
            case SOME_BEFORE_SOME -> find(holds, Quantifier.SOME, Quantifier.SOME, true);
        };
    }

    private Witness find(boolean holds, Quantifier overX, Quantifier overY, boolean xIsOuter) {
        int[] xs = (overX == Quantifier.ALL ? x.end() : x.beginning()).members();
        int[] ys = (overY == Quantifier.ALL ? y.beginning() : y.end()).members();
        // Showing that a relation fails is showing its negation, in which the quantifiers are exchanged.
        Quantifier byExample = holds ? Quantifier.SOME : Quantifier.ALL;
        boolean oneOuterSuffices = (xIsOuter ? overX : overY) == byExample;
        boolean oneInnerSuffices = (xIsOuter ? overY : overX) == byExample;
        int[] inners = xIsOuter ? ys : xs;
        BitSet shownOuter = new BitSet();
        BitSet shownInner = new BitSet();
        for (int outer : xIsOuter ? xs : ys) {
            int[] agreeing = IntStream.of(inners)
                    .filter(inner -> holds == (xIsOuter ? graph.before(outer, inner) : graph.before(inner, outer)))
                    .toArray();
            if (agreeing.length < (oneInnerSuffices ? 1 : inners.length)) continue;
            shownOuter.set(outer);
            if (oneInnerSuffices) {
                OptionalInt alreadyShown =
                        IntStream.of(agreeing).filter(shownInner::get).findFirst();
                shownInner.set(alreadyShown.orElse(agreeing[0]));
            } else {
                IntStream.of(agreeing).forEach(shownInner::set);
            }
            if (oneOuterSuffices) break;
        }
        return new Witness(
                holds,
                x.execution.events((xIsOuter ? shownOuter : shownInner).stream().toArray()),
                x.execution.events((xIsOuter ? shownInner : shownOuter).stream().toArray()));
    }
}
