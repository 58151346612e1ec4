package dev.hasse.bench.internal.load;

import java.io.Serializable;

/** Where the application of one member, its actor, runs. It takes one order at a time. */
public interface Host<A extends Host.Actor> extends AutoCloseable {
    interface Actor {
        void close();
    }

    /** These three are serializable, so that the same lambda runs in this JVM or in a child of it. */
    interface Casting<A extends Actor> extends Serializable {
        A create();
    }

    interface Order<A, T> extends Serializable {
        T carryOut(A actor) throws Exception;
    }

    interface Task<A> extends Serializable {
        void carryOut(A actor) throws Exception;
    }

    <T> T ask(Order<A, T> order) throws Exception;

    default void tell(Task<A> task) throws Exception {
        ask(answering(task));
    }

    static <A> Order<A, Boolean> answering(Task<A> task) {
        return actor -> {
            task.carryOut(actor);
            return true;
        };
    }

    @Override
    void close();

    record Local<A extends Actor>(A actor) implements Host<A> {
        @Override
        public <T> T ask(Order<A, T> order) throws Exception {
            return order.carryOut(actor);
        }

        @Override
        public void close() {
            actor.close();
        }
    }
}
