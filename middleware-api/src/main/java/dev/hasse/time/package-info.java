/** Events, vector time, and the relations between events and sets of events. */
@NullMarked
package dev.hasse.time;

import org.jspecify.annotations.NullMarked;
