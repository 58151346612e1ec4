package dev.hasse.trace.internal.graph;

/**
 * A line of an input.
 *
 * @param fileIndex the input's place among those given, which orders problems
 * @param line counted from 1, or 0 for the input as a whole
 */
public record Location(String file, int fileIndex, long line) implements Comparable<Location> {
    public Location atLine(long other) {
        return new Location(file, fileIndex, other);
    }

    @Override
    public int compareTo(Location other) {
        return fileIndex != other.fileIndex
                ? Integer.compare(fileIndex, other.fileIndex)
                : Long.compare(line, other.line);
    }

    @Override
    public String toString() {
        return line == 0 ? file : file + ":" + line;
    }
}
