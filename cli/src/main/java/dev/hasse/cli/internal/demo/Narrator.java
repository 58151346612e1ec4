package dev.hasse.cli.internal.demo;

import dev.hasse.HasseException;
import java.io.PrintWriter;

/** Tells the story, and stops it at the first claim that is not true. */
final class Narrator {
    private final PrintWriter out;

    Narrator(PrintWriter out) {
        this.out = out;
    }

    void scene(String title) {
        out.println();
        out.println(title);
    }

    void tell(String text) {
        out.println("   " + text);
    }

    void member(ChatProcess member, String verb, String text) {
        out.printf("     %-6s %-10s %s%n", member.name(), verb, text);
    }

    void check(boolean holds, String claim) {
        if (!holds) {
            throw new HasseException("this did not hold: " + claim);
        }
        out.println("   ok: " + claim);
    }
}
