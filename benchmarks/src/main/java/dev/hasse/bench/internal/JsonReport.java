package dev.hasse.bench.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;

/** Prints all results as one JSON object, with a row as an object keyed by its columns. */
final class JsonReport {
    private static final int VERSION = 1;

    private JsonReport() {}

    static void print(String machine, List<Map.Entry<String, Table>> tablesByCase, PrintWriter out) throws IOException {
        JsonFactory factory = JsonFactory.builder()
                .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
                .build();
        try (JsonGenerator json = factory.createGenerator(out).useDefaultPrettyPrinter()) {
            json.writeStartObject();
            json.writeNumberField("version", VERSION);
            json.writeStringField("machine", machine);
            json.writeArrayFieldStart("tables");
            for (Map.Entry<String, Table> entry : tablesByCase) {
                writeTable(entry.getKey(), entry.getValue(), json);
            }
            json.writeEndArray();
            json.writeEndObject();
        }
        out.println();
        out.flush();
    }

    private static void writeTable(String caseName, Table table, JsonGenerator json) throws IOException {
        json.writeStartObject();
        json.writeStringField("case", caseName);
        json.writeStringField("title", table.title());
        json.writeArrayFieldStart("rows");
        for (List<Object> row : table.rows()) {
            json.writeStartObject();
            for (int i = 0; i < row.size(); i++) {
                json.writeFieldName(table.columns().get(i));
                Object cell = row.get(i);
                if (cell instanceof Double value && !Double.isFinite(value)) json.writeNull();
                else json.writeObject(cell);
            }
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }
}
