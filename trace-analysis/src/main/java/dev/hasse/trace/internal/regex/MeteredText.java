package dev.hasse.trace.internal.regex;

/**
 * Text that counts a matcher's steps, and stops one that makes no headway. Counting instead of timing gives the same
 * verdict on every machine.
 */
final class MeteredText implements CharSequence {
    private static final long STEPS_PER_STRETCH = 100_000_000;
    private static final long STRETCH_CHARS = 32 << 10;

    private CharSequence text = "";
    private long charsBefore;
    private long stepsLeft = STEPS_PER_STRETCH;
    private long stretchStart;
    private int lastIndex;

    /** Thrown through the matcher. */
    static final class Exhausted extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    void continueWith(CharSequence next) {
        // Each text counts for at least a line, so that a million short ones are not taken for a standstill.
        charsBefore += Math.max(text.length(), 16);
        text = next;
        lastIndex = 0;
    }

    int lastIndex() {
        return lastIndex;
    }

    @Override
    public char charAt(int index) {
        lastIndex = index;
        step();
        return text.charAt(index);
    }

    /** A matcher with transparent bounds calls this at each lookahead, which meters loops that read nothing. */
    @Override
    public int length() {
        step();
        return text.length();
    }

    private void step() {
        if (--stepsLeft > 0) return;
        long position = charsBefore + lastIndex;
        if (position - stretchStart < STRETCH_CHARS) throw new Exhausted();
        stretchStart = position;
        stepsLeft = STEPS_PER_STRETCH;
    }

    @Override
    public CharSequence subSequence(int start, int end) {
        return text.subSequence(start, end);
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
