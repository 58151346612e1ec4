package dev.hasse.cli.internal.demo;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One line of {@code chat --json}, whose fields are single values or flat arrays. */
public record Happening(Map<String, List<String>> fields) {
    private static final JsonFactory JSON = new JsonFactory();

    public static Happening parse(String line) {
        Map<String, List<String>> fields = new LinkedHashMap<>();
        try (JsonParser json = JSON.createParser(line)) {
            List<String> values = new ArrayList<>();
            for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
                if (token == JsonToken.FIELD_NAME) {
                    values = new ArrayList<>();
                    fields.put(json.currentName(), values);
                } else if (token.isScalarValue()) {
                    values.add(json.getText());
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new Happening(fields);
    }

    public boolean is(String type) {
        return get("type").equals(type);
    }

    /** Returns a field's value as text, or an empty string if there is none. */
    public String get(String field) {
        return String.join(",", all(field));
    }

    public List<String> all(String field) {
        return fields.getOrDefault(field, List.of());
    }
}
