package dev.hasse.trace;

/**
 * The figures of an execution.
 *
 * @param hosts those that have events
 * @param events those recorded
 * @param edges of the transitive reduction; a host's consecutive events count only if nothing lies between them
 * @param crossEdges the edges that join two hosts
 * @param orderedPairs pairs of events of which one happened before the other
 * @param concurrentPairs all other pairs
 * @param longestChain in events
 */
public record Statistics(
        int hosts,
        long events,
        long edges,
        long crossEdges,
        long orderedPairs,
        long concurrentPairs,
        long longestChain) {}
