package dev.hasse.trace.internal.graph;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What a file says of an event, besides its place in the order.
 *
 * @param fields names and values in turn, which is far smaller than a map
 */
public record Details(String text, List<String> fields, Location location) {
    public Map<String, String> fieldMap() {
        Map<String, String> map = new LinkedHashMap<>();
        for (int i = 0; i < fields.size(); i += 2) map.put(fields.get(i), fields.get(i + 1));
        return Collections.unmodifiableMap(map);
    }
}
