package dev.hasse.bench.internal.load;

import java.io.Serializable;

/** Where a player runs. It takes one order at a time. */
interface Host extends AutoCloseable {
    /** Serializable, so that the same lambda runs in this JVM or in a child of it. */
    interface Order<T> extends Serializable {
        T carryOut(Player player) throws Exception;
    }

    <T> T ask(Order<T> order) throws Exception;

    @Override
    void close();

    record Local(Player player) implements Host {
        @Override
        public <T> T ask(Order<T> order) throws Exception {
            return order.carryOut(player);
        }

        @Override
        public void close() {
            player.close();
        }
    }
}
