package dev.hasse.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;

/** Writes a GoVector log of any length, in which every second event is a receive. Runs as a single source file. */
final class BusyLog {
    private BusyLog() {}

    /** Takes the number of events, the number of hosts, and the file. */
    public static void main(String[] args) throws IOException {
        try (Writer out = Files.newBufferedWriter(Path.of(args[2]), UTF_8)) {
            write(Integer.parseInt(args[0]), Integer.parseInt(args[1]), out);
        }
    }

    static void write(int events, int hosts, Writer out) throws IOException {
        Random random = new Random(1);
        int[][] clocks = new int[hosts][hosts];
        StringBuilder entry = new StringBuilder();
        for (int event = 0; event < events; event++) {
            int host = random.nextInt(hosts);
            int sender = random.nextBoolean() ? random.nextInt(hosts) : host;
            clocks[host][host]++;
            entry.setLength(0);
            entry.append('h').append(host).append(" {");
            for (int i = 0; i < hosts; i++) {
                clocks[host][i] = Math.max(clocks[host][i], clocks[sender][i]);
                entry.append(i == 0 ? "\"h" : ", \"h").append(i).append("\":").append(clocks[host][i]);
            }
            out.append(entry.append(sender == host ? "}\nwork on request " : "}\nreceive request ")
                    .append(event / 100)
                    .append('\n'));
        }
    }
}
