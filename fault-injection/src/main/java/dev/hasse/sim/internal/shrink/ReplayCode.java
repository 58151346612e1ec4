package dev.hasse.sim.internal.shrink;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.sim.internal.check.Describe;
import dev.hasse.sim.internal.random.Feature;
import dev.hasse.sim.internal.random.RandomRun;
import dev.hasse.sim.internal.random.Scenario;
import dev.hasse.sim.internal.random.Script;
import dev.hasse.sim.internal.random.Step;
import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.zip.CRC32C;

/**
 * A script as one word. Version 1 is "r1" and then, in URL-safe Base64, a CRC of the rest and these varints: a CRC of
 * {@link RandomRun#meaning}, the seed, the timing, the hosts and the missing features as bit sets, and each step's move,
 * key, host and wait.
 */
public final class ReplayCode {
    private static final String VERSION = "r1";
    private static final List<Feature> FEATURES = List.of(Feature.values());

    private ReplayCode() {}

    public static String of(Scenario scenario, Script script) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        write(out, meaning(scenario, script), script.seed(), script.timing());
        write(out, bits(script.hosts(), Describe.NAMES), bits(script.without(), FEATURES));
        for (Step step : script.steps()) {
            write(out, step.move(), step.key(), Describe.NAMES.indexOf(step.host()), step.gapNanos());
        }
        byte[] body = out.toByteArray();
        byte[] whole = ByteBuffer.allocate(Integer.BYTES + body.length)
                .putInt(crc(body))
                .put(body)
                .array();
        return VERSION + Base64.getUrlEncoder().withoutPadding().encodeToString(whole);
    }

    /**
     * Reads a code. White space in it is ignored, since a terminal may have wrapped it.
     *
     * @throws IllegalArgumentException if it is damaged, or would not give the run that it was made from
     */
    public static Script parse(Scenario scenario, String code) {
        ByteBuffer in = ByteBuffer.wrap(body(code.replaceAll("\\s", "")));
        try {
            long meaning = read(in);
            long seed = read(in);
            int timing = (int) read(in);
            List<String> hosts = members(read(in), Describe.NAMES);
            Set<Feature> without = Set.copyOf(members(read(in), FEATURES));
            List<Step> steps = new ArrayList<>();
            while (in.hasRemaining()) {
                steps.add(new Step((int) read(in), (int) read(in), Describe.NAMES.get((int) read(in)), read(in)));
            }
            Script script = new Script(seed, timing, hosts, without, steps);
            if (meaning != meaning(scenario, script)) {
                throw new IllegalArgumentException("this replay code was made with other actions, faults or durability,"
                        + " or by another release, and would give a different run here");
            }
            return script;
        } catch (BufferUnderflowException | IndexOutOfBoundsException e) {
            throw damaged();
        }
    }

    private static byte[] body(String code) {
        if (!code.startsWith(VERSION)) {
            throw new IllegalArgumentException(
                    "that is not a replay code of this release, which begin with " + VERSION);
        }
        byte[] whole;
        try {
            whole = Base64.getUrlDecoder().decode(code.substring(VERSION.length()));
        } catch (IllegalArgumentException notBase64) {
            throw damaged();
        }
        if (whole.length <= Integer.BYTES) {
            throw damaged();
        }
        byte[] body = Arrays.copyOfRange(whole, Integer.BYTES, whole.length);
        if (ByteBuffer.wrap(whole).getInt() != crc(body)) {
            throw damaged();
        }
        return body;
    }

    private static IllegalArgumentException damaged() {
        return new IllegalArgumentException("this replay code is cut short or mistyped; copy the whole of it");
    }

    private static long meaning(Scenario scenario, Script script) {
        return Integer.toUnsignedLong(
                crc(new RandomRun(scenario, script).meaning().getBytes(UTF_8)));
    }

    private static void write(ByteArrayOutputStream out, long... values) {
        for (long value : values) {
            long rest = value;
            for (; rest >>> 7 != 0; rest >>>= 7) {
                out.write((int) rest | 0x80);
            }
            out.write((int) rest);
        }
    }

    private static long read(ByteBuffer in) {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = in.get();
            value |= (next & 0x7FL) << shift;
            if (next >= 0) {
                return value;
            }
        }
    }

    private static int crc(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return (int) crc.getValue();
    }

    private static <T> long bits(Collection<T> some, List<T> all) {
        return some.stream().mapToLong(one -> 1L << all.indexOf(one)).sum();
    }

    private static <T> List<T> members(long bits, List<T> all) {
        return all.stream().filter(one -> (bits >> all.indexOf(one) & 1) != 0).toList();
    }
}
