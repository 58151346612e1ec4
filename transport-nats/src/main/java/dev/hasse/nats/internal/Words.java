package dev.hasse.nats.internal;

import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes others' text fit for a log line or an exception. */
final class Words {
    static final Logger LOG = LoggerFactory.getLogger("dev.hasse.nats");

    private Words() {}

    static String describe(Throwable error) {
        Throwable root = error;
        for (int depth = 0; depth < 16 && root.getCause() != null; depth++) {
            root = root.getCause();
        }
        if (root instanceof TimeoutException) {
            return "it did not answer in time, or is no NATS server";
        }
        return printable(root.toString().replaceAll("://[^/\\s]*@", "://***@"));
    }

    static String printable(String text) {
        return text.substring(0, Math.min(text.length(), 1000)).replaceAll("\\p{C}", "?");
    }
}
