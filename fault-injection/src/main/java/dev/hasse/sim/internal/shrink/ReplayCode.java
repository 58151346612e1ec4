package dev.hasse.sim.internal.shrink;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import dev.hasse.sim.internal.check.Describe;
import dev.hasse.sim.internal.random.Feature;
import dev.hasse.sim.internal.random.RandomRun;
import dev.hasse.sim.internal.random.Scenario;
import dev.hasse.sim.internal.random.Script;
import dev.hasse.sim.internal.random.Step;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.zip.CRC32C;

/**
 * A script as one word. Version 1 is "r1" and then, in URL-safe Base64: a CRC of the rest, a CRC of {@link
 * RandomRun#meaning}, and varints for the seed, the timing, the hosts and the missing features as bit sets, and each
 * step's move, key, host and wait.
 */
public final class ReplayCode {
    private static final String VERSION = "r1";
    private static final List<Feature> FEATURES = List.of(Feature.values());

    private ReplayCode() {}

    public static String of(Scenario scenario, Script script) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        CodedOutputStream out = CodedOutputStream.newInstance(bytes);
        try {
            out.writeFixed32NoTag(meaning(scenario, script));
            out.writeSInt64NoTag(script.seed());
            out.writeUInt32NoTag(script.timing());
            out.writeUInt64NoTag(bits(script.hosts(), Describe.NAMES));
            out.writeUInt64NoTag(bits(script.without(), FEATURES));
            for (Step step : script.steps()) {
                out.writeUInt32NoTag(step.move());
                out.writeUInt32NoTag(step.key());
                out.writeUInt32NoTag(Describe.NAMES.indexOf(step.host()));
                out.writeUInt64NoTag(step.gapNanos());
            }
            out.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        byte[] body = bytes.toByteArray();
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
        CodedInputStream in = CodedInputStream.newInstance(body(code.replaceAll("\\s", "")));
        try {
            int meaning = in.readFixed32();
            long seed = in.readSInt64();
            int timing = in.readUInt32();
            List<String> hosts = members(in.readUInt64(), Describe.NAMES);
            Set<Feature> without = Set.copyOf(members(in.readUInt64(), FEATURES));
            List<Step> steps = new ArrayList<>();
            while (!in.isAtEnd()) {
                steps.add(new Step(
                        in.readUInt32(), in.readUInt32(), Describe.NAMES.get(in.readUInt32()), in.readUInt64()));
            }
            Script script = new Script(seed, timing, hosts, without, steps);
            if (meaning != meaning(scenario, script)) {
                throw new IllegalArgumentException("this replay code was made with other actions, faults or durability,"
                        + " or by another release, and would give a different run here");
            }
            return script;
        } catch (IOException | IndexOutOfBoundsException e) {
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

    private static int meaning(Scenario scenario, Script script) {
        return crc(new RandomRun(scenario, script).meaning().getBytes(UTF_8));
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
