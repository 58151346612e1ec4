/**
 * Recorded executions: reading ShiViz, GoVector and Hasse traces, querying their causal order, and drawing them. Start
 * at {@link dev.hasse.trace.Trace#read} or {@link dev.hasse.trace.TraceReader}.
 */
@NullMarked
package dev.hasse.trace;

import org.jspecify.annotations.NullMarked;
