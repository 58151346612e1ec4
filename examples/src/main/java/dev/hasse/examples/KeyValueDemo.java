package dev.hasse.examples;

import dev.hasse.Group;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;

/** Makes two members of a {@link KeyValueStore} write at once, and lets a latecomer settle the conflict. */
public final class KeyValueDemo {
    private KeyValueDemo() {}

    public static void main(String[] args) {
        KeyValueStore alice = new KeyValueStore(Loopback.member("alice"));
        try (Group first = alice.group()) {
            first.join(alice);
            KeyValueStore bob = new KeyValueStore(Loopback.member("bob", first));
            KeyValueStore carol = new KeyValueStore(Loopback.member("carol", first));
            try (Group second = bob.group();
                    Group third = carol.group()) {
                second.join(bob);
                // Nothing is delivered at a member while its task runs, so neither writer sees the other.
                CyclicBarrier bothInTasks = new CyclicBarrier(2);
                CompletableFuture.allOf(putInTask(alice, "tea", bothInTasks), putInTask(bob, "coffee", bothInTasks))
                        .join();
                first.whenDelivered(second.token()).join();
                System.out.println("alice reads " + alice.get("drink").join());

                third.join(carol);
                System.out.println("carol joins and reads " + carol.get("drink").join());
                third.whenStable(carol.put("drink", "chai").id()).join();
                System.out.println("bob reads " + bob.get("drink").join());
            }
        }
    }

    private static CompletableFuture<?> putInTask(KeyValueStore store, String value, CyclicBarrier together) {
        return store.group().submit(() -> {
            together.await(30, TimeUnit.SECONDS);
            return store.put("drink", value);
        });
    }
}
