package dev.hasse.chat.internal.net;

import dev.hasse.HasseException;
import dev.hasse.spi.Transport;
import java.net.BindException;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The loopback ports on which the chats of one machine find each other with no configuration. */
public record PortRange(int first, int last) {
    private static final Pattern FORM = Pattern.compile("(\\d{1,5})-(\\d{1,5})");
    private static final int MAX_PORTS = 256;

    public PortRange {
        if (first < 1 || last > 65_535 || last < first || last - first >= MAX_PORTS) {
            throw new IllegalArgumentException(
                    "--ports takes a rising range of 1 to " + MAX_PORTS + " ports up to 65535");
        }
    }

    public static PortRange parse(String text) {
        Matcher range = FORM.matcher(text);
        if (!range.matches()) {
            throw new IllegalArgumentException("--ports takes FIRST-LAST, such as 7820-7829");
        }
        return new PortRange(Integer.parseInt(range.group(1)), Integer.parseInt(range.group(2)));
    }

    public List<String> addresses() {
        return IntStream.rangeClosed(first, last)
                .mapToObj(port -> "127.0.0.1:" + port)
                .toList();
    }

    /** Returns a transport that listens on the first free address. Only binding tells, as others start at once. */
    public Transport firstFree(Function<String, Transport> listeningOn) {
        return (group, receiver) -> {
            for (String address : addresses()) {
                try {
                    return listeningOn.apply(address).open(group, receiver);
                } catch (HasseException e) {
                    if (!(e.getCause() instanceof BindException)) {
                        throw e;
                    }
                }
            }
            throw new HasseException("every port from " + first + " to " + last
                    + " on 127.0.0.1 is taken; choose others with --ports or --listen");
        };
    }
}
