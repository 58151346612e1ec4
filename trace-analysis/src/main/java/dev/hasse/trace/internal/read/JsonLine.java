package dev.hasse.trace.internal.read;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.hasse.tracking.internal.trace.TraceLines;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The members of one line of JSON Lines that this version knows. Others, and nulls, are passed over. */
final class JsonLine {
    private static final int MAX_PREDECESSORS = 10_000;

    final List<String> fields = new ArrayList<>();

    @Nullable
    Clock time;

    @Nullable
    Clock cut;

    @Nullable
    List<String> predecessors;

    private final Map<String, String> scalars = new HashMap<>();

    private JsonLine() {}

    /** Throws IOException if the line is not one JSON object. */
    static JsonLine parse(String text) throws IOException, BadEntry {
        JsonLine line = new JsonLine();
        try (JsonParser json = Clock.JSON.createParser(text)) {
            if (json.nextToken() != JsonToken.START_OBJECT) throw new IOException("not an object");
            for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
                if (json.nextToken() != JsonToken.VALUE_NULL) line.read(name, json, text);
            }
            if (json.nextToken() != null) throw new IOException("text after the object");
        }
        return line;
    }

    private void read(String name, JsonParser json, String source) throws IOException, BadEntry {
        switch (name) {
            case "format", "version", "type", "id", "text", "name", "send", "receive" ->
                scalars.put(name, valueAsText(json, source));
            case "time" -> time = Clock.read(json);
            case "cut" -> cut = Clock.read(json);
            case "predecessors" -> predecessors = readIds(json);
            case "fields" -> readFields(json, source);
            default -> json.skipChildren();
        }
    }

    private static List<String> readIds(JsonParser json) throws IOException, BadEntry {
        List<String> ids = new ArrayList<>();
        boolean array = json.currentToken() == JsonToken.START_ARRAY;
        while (array && json.nextToken() == JsonToken.VALUE_STRING && ids.size() < MAX_PREDECESSORS)
            ids.add(json.getText());
        if (!array || json.currentToken() != JsonToken.END_ARRAY) {
            throw new BadEntry("predecessors must be an array of at most 10,000 ids");
        }
        return ids;
    }

    private void readFields(JsonParser json, String source) throws IOException, BadEntry {
        if (json.currentToken() != JsonToken.START_OBJECT) throw new BadEntry("fields must be an object");
        for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
            if (fields.size() == 2 * TraceLines.MAX_FIELDS)
                throw new BadEntry("an event may have at most 10,000 fields");
            json.nextToken();
            fields.add(name);
            fields.add(valueAsText(json, source));
        }
    }

    /** Returns a string's content, or any other value as it was written. */
    private static String valueAsText(JsonParser json, String source) throws IOException {
        if (!json.currentToken().isStructStart()) return json.getText();
        int start = (int) json.currentTokenLocation().getCharOffset();
        json.skipChildren();
        return source.substring(start, (int) json.currentTokenLocation().getCharOffset() + 1);
    }

    String get(String name, String ifAbsent) {
        return scalars.getOrDefault(name, ifAbsent);
    }

    String require(String name) throws BadEntry {
        String value = scalars.get(name);
        if (value == null) throw new BadEntry("this line lacks \"" + name + "\"");
        return value;
    }
}
