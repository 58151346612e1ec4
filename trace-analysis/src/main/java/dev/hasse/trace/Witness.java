package dev.hasse.trace;

import java.util.List;

/**
 * Whether a relation holds between two sets, with the events that show it: at most one per host on each side.
 *
 * <p>Where one event settles the matter, such as the one that precedes all of Y, its side holds just that event. Where
 * all of a set matter, its side holds the set's first or last events, which stand for the rest. The relation has the
 * same answer on these lists as on the sets.
 *
 * @param holds the answer
 * @param x events of the first set
 * @param y events of the second set
 */
public record Witness(boolean holds, List<TraceEvent> x, List<TraceEvent> y) {}
