package dev.hasse.service.internal.data;

import dev.hasse.service.internal.format.Operation;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** All replicated objects at one moment, immutable. An empty object is not there at all. */
@SuppressWarnings("EnumOrdinal") // The index is never stored.
final class Tables {
    static final Tables EMPTY = new Tables(Collections.nCopies(Type.values().length, ByteTrie.empty()));

    private final List<ByteTrie<Table>> byType;

    private Tables(List<ByteTrie<Table>> byType) {
        this.byType = byType;
    }

    ByteTrie<Table> all(Type type) {
        return byType.get(type.ordinal());
    }

    Table table(Type type, byte[] name) {
        return table(type, name, ByteTrie.hash(name));
    }

    Table table(Type type, byte[] name, long nameHash) {
        Table table = all(type).get(name, nameHash);
        return table == null ? Table.EMPTY : table;
    }

    @Nullable
    Object cell(Address address) {
        return table(address.type(), address.object()).cells().get(address.key());
    }

    Tables with(Type type, byte[] name, Table table) {
        List<ByteTrie<Table>> next = new ArrayList<>(byType);
        next.set(type.ordinal(), all(type).with(name, table.cells().isEmpty() ? null : table));
        return new Tables(next);
    }

    @SuppressWarnings("ReferenceEquality") // A rule that changes nothing returns the cell that it was given.
    Tables update(Address address, UnaryOperator<@Nullable Object> rule) {
        Table table = table(address.type(), address.object());
        Object old = table.cells().get(address.key());
        Object next = rule.apply(old);
        return next == old ? this : with(address.type(), address.object(), table.replace(address.key(), old, next));
    }

    /** Applies those of a message's operations that are on objects. The event is null for a running block. */
    Tables apply(List<Operation> operations, MemberId sender, @Nullable Event event, boolean late) {
        String lateWriter = late ? sender.name() : null;
        Tables result = this;
        for (Operation operation : operations) {
            if (!operation.isOnTopic()) {
                result = result.update(
                        Address.of(operation, sender), cell -> Cells.apply(cell, operation, event, lateWriter));
            }
        }
        return result;
    }
}
