/**
 * The order of a recorded execution, in arrays. An event is an index; its position counts the recorded events of its
 * host from 1, and differs from its sequence number where a recording began late or has a gap.
 */
@NullMarked
package dev.hasse.trace.internal.graph;

import org.jspecify.annotations.NullMarked;
