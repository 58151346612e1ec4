package dev.hasse.sim.story;

import org.junit.jupiter.api.BeforeEach;

/** A story that begins with a settled group of three. */
abstract class TrioStory extends Story {
    Actor alice;
    Actor bob;
    Actor carol;

    @BeforeEach
    void formGroup() {
        alice = join("alice");
        bob = join("bob");
        carol = join("carol");
    }
}
