package dev.hasse.trace;

import dev.hasse.trace.internal.Printable;
import java.io.Serializable;

/**
 * Something wrong with a trace.
 *
 * @param file the input's name
 * @param line counted from 1, or 0 for the input as a whole
 * @param message one line, safe to print: control characters from the input are spelled out
 */
public record TraceProblem(String file, long line, String message) implements Serializable {
    /** Returns {@code file:line: message}. */
    @Override
    public String toString() {
        return Printable.of(file) + (line == 0 ? "" : ":" + line) + ": " + message;
    }
}
