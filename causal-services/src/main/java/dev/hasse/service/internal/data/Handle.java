package dev.hasse.service.internal.data;

import dev.hasse.service.Codec;
import dev.hasse.service.ReplicaException;
import dev.hasse.service.Subscription;
import dev.hasse.service.Write;
import dev.hasse.service.internal.format.Operation;
import dev.hasse.service.internal.support.Codecs;
import dev.hasse.service.internal.support.Errors;
import dev.hasse.service.internal.support.Name;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the handles on all types of object have in common. A handle holds no state, and is thread-safe. */
abstract class Handle {
    private final ReplicatedObjects objects;
    private final Type type;
    private final Name name;
    private final byte[] nameBytes;
    private final long nameHash;

    Handle(ReplicatedObjects objects, Type type, String name) {
        this.objects = objects;
        this.type = type;
        this.name = Name.checked("an object's name", name);
        nameBytes = this.name.toBytes();
        nameHash = ByteTrie.hash(nameBytes);
    }

    final Table table() {
        return objects.read().table(type, nameBytes, nameHash);
    }

    final @Nullable Object cell(byte[] key) {
        return table().cells().get(key);
    }

    /** Copies the arrays, which the application may still change. */
    final Write write(Operation.Kind kind, byte[] key, byte[] value, long number) {
        return objects.write(new Operation(kind, name, key.clone(), value.clone(), number, Map.of()));
    }

    final Subscription watch(Function<byte[], Runnable> prepare) {
        return objects.watch(type, name, prepare);
    }

    final <T> Optional<T> decodeValue(Codec<T> codec, @Nullable Object cell) {
        byte[] value = Cells.value(cell);
        return value == null ? Optional.empty() : Optional.of(decode(codec, value));
    }

    final <T> T decode(Codec<T> codec, byte[] stored) {
        try {
            return Codecs.decode(codec, Codecs.leavesBytesAlone(codec) ? stored : stored.clone());
        } catch (Throwable thrown) {
            Errors.rethrowIfFatal(thrown);
            throw new ReplicaException(
                    ReplicaException.Kind.UNDECODABLE_VALUE,
                    this + " holds bytes that its codec cannot decode",
                    name.toString(),
                    null,
                    thrown);
        }
    }

    @Override
    public final String toString() {
        return "the " + type.name().toLowerCase(Locale.ROOT).replace('_', ' ') + " \"" + name + "\"";
    }
}
