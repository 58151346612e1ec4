package dev.hasse.service.internal.data;

import dev.hasse.service.internal.format.Operation;
import dev.hasse.service.internal.proto.Proto;

/** The kinds of replicated objects. Each has names of its own. */
enum Type {
    MAP(Proto.Record.Table.Type.MAP),
    SET(Proto.Record.Table.Type.SET),
    REMOVE_WINS_SET(Proto.Record.Table.Type.REMOVE_WINS_SET),
    COUNTER(Proto.Record.Table.Type.COUNTER),
    PRESENCE(Proto.Record.Table.Type.PRESENCE);

    final Proto.Record.Table.Type stored;

    Type(Proto.Record.Table.Type stored) {
        this.stored = stored;
    }

    static Type of(Operation operation) {
        return switch (operation.kind()) {
            case MAP_PUT, MAP_REMOVE -> MAP;
            case SET_ADD, SET_REMOVE -> SET;
            case REMOVE_WINS_ADD, REMOVE_WINS_REMOVE -> REMOVE_WINS_SET;
            case COUNTER_ADD -> COUNTER;
            case PRESENCE_PUT, PRESENCE_REMOVE -> PRESENCE;
            case PUBLISH, KEEP_LAST -> throw new IllegalArgumentException("a topic is not an object");
        };
    }
}
