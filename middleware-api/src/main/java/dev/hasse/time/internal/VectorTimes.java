package dev.hasse.time.internal;

import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/** Makes vector times without copying or checking, which the public API must not offer. */
public final class VectorTimes {
    private static final MethodHandle CONSTRUCTOR = findConstructor();

    private VectorTimes() {}

    /**
     * Wraps the arrays, which must never change afterwards.
     *
     * @param sortedMembers ascending, and disjoint from the members of {@code departed}
     * @param counts one for each member; zero means absent
     * @param departed further entries, shared by reference; may be empty. Build it with {@code of} and {@code sup}.
     */
    public static VectorTime of(MemberId[] sortedMembers, long[] counts, VectorTime departed) {
        try {
            return (VectorTime) CONSTRUCTOR.invokeExact(sortedMembers, counts, departed);
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new LinkageError("the constructor declares no checked exception", e);
        }
    }

    private static MethodHandle findConstructor() {
        try {
            return MethodHandles.privateLookupIn(VectorTime.class, MethodHandles.lookup())
                    .findConstructor(
                            VectorTime.class,
                            MethodType.methodType(void.class, MemberId[].class, long[].class, VectorTime.class));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("VectorTime lacks its array constructor", e);
        }
    }
}
