package dev.hasse.bench.internal;

import java.io.PrintWriter;

/** What the command line asks of every case. */
public final class Context {
    private final String caseName;
    private final boolean quick;
    private final PrintWriter err;

    Context(String caseName, boolean quick, PrintWriter err) {
        this.caseName = caseName;
        this.quick = quick;
        this.err = err;
    }

    /** Whether to shrink the case to a second or so, which shows that it works and gives no usable figures. */
    public boolean quick() {
        return quick;
    }

    public void progress(String line) {
        err.println(caseName + ": " + line);
        err.flush();
    }
}
