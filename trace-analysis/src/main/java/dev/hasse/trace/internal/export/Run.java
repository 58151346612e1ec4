package dev.hasse.trace.internal.export;

import dev.hasse.trace.internal.graph.EventGraph;

/** An execution as the exporters see it. */
public record Run(String name, EventGraph graph) {}
