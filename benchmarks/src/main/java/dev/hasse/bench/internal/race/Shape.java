package dev.hasse.bench.internal.race;

import dev.hasse.bench.internal.load.Cluster;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** The size of a group and of its messages, written as "3x100". */
record Shape(int members, int payloadBytes) {
    static final Shape SMALL = new Shape(3, 100);

    static final class Parser implements ITypeConverter<Shape> {
        private static final Pattern FORM = Pattern.compile("([0-9]{1,3})x([0-9]{1,7})");

        @Override
        public Shape convert(String text) {
            Matcher matcher = FORM.matcher(text);
            int members = matcher.matches() ? Integer.parseInt(matcher.group(1)) : 0;
            int bytes = matcher.matches() ? Integer.parseInt(matcher.group(2)) : 0;
            if (members < 2 || members > 64 || bytes < Cluster.MIN_PAYLOAD_BYTES || bytes > 1 << 20) {
                throw new TypeConversionException("'%s' is not like 3x100, with 2 to 64 members and %d to %d bytes"
                        .formatted(text, Cluster.MIN_PAYLOAD_BYTES, 1 << 20));
            }
            return new Shape(members, bytes);
        }
    }
}
