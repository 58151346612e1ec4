/** Regular expressions in JavaScript's syntax, run within a budget. */
@NullMarked
package dev.hasse.trace.internal.regex;

import org.jspecify.annotations.NullMarked;
