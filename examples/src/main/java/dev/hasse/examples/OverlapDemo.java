package dev.hasse.examples;

import dev.hasse.Group;

/** Runs a deployment and then a migration on two members, with a backup in the middle of the migration. */
public final class OverlapDemo {
    private OverlapDemo() {}

    public static void main(String[] args) {
        OverlapFinder east = new OverlapFinder(Loopback.member("east"));
        try (Group first = east.group()) {
            first.join(east);
            OverlapFinder west = new OverlapFinder(Loopback.member("west", first));
            try (Group second = west.group()) {
                second.join(west);
                stepInSightOfAll(east, "deploy");
                stepInSightOfAll(west, "deploy");
                stepInSightOfAll(east, "migrate");
                stepInSightOfAll(east, "backup");
                stepInSightOfAll(west, "migrate");
                stepInSightOfAll(west, "backup");
                east.overlaps().join().forEach(System.out::println);
            }
        }
    }

    private static void stepInSightOfAll(OverlapFinder member, String operation) {
        member.group().whenStable(member.step(operation).id()).join();
    }
}
