package dev.hasse.cli.internal.trace;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Collection;

/** Prints one JSON value on a line, in ASCII, so that no text from a log can drive a terminal. */
final class JsonOutput {
    private JsonOutput() {}

    interface Value {
        void writeTo(JsonGenerator json) throws IOException;
    }

    static void print(PrintWriter out, Value value) throws IOException {
        JsonFactory factory =
                JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();
        try (JsonGenerator json = factory.createGenerator(out)) {
            value.writeTo(json.disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET));
        }
        out.println();
    }

    static void writeNames(JsonGenerator json, String field, Collection<?> values) throws IOException {
        json.writeArrayFieldStart(field);
        for (Object value : values) json.writeString(value.toString());
        json.writeEndArray();
    }
}
