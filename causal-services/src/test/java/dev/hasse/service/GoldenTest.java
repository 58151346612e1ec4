package dev.hasse.service;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.Group;
import dev.hasse.JoinException;
import dev.hasse.service.internal.format.Answer;
import dev.hasse.service.internal.format.Envelope;
import dev.hasse.service.internal.format.Envelopes;
import dev.hasse.service.internal.format.Operation;
import dev.hasse.service.internal.support.Name;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Pins version 1 of the envelope, the snapshot and the cursor. Never edit these bytes. */
class GoldenTest extends SimulatedReplicas {
    static final HexFormat HEX = HexFormat.of();
    static final String SHORT = "120174" + "1a026869";
    static final String BLOCK = "22100801120174220178" + "32060a016b120176" + "220708021201742806";
    static final String RESENT_ANSWER = "120174" + "1a0178" + "2a0408071009" + "320a08011002180320042805";

    /** Made by bob: a section, a feed that has dropped "1", a queued claim, and an unstable message. */
    static final String SNAPSHOT = """
            01200a1e0a0403452dd21206636c61696d731a0c0a03626f6210f3c1d2a58d1d200810120e0a05616c69636510aba394a58d1d04
            1a0218040e120c0a03626f6210f3c1d2a58d1d121a1008011805320a0801180328ffffffff0725222310011a0210041a04080110
            052201012a1208011206636c61696d7322067175657565641e2a1c0a046e65777310021a04120210022204120210042a06120408
            0110041a321810011a04080110022201012a0b080112046e65777322013222322010011a04080110032201012a13080112046e65
            777322013332060a016b120176223a2010011a04080110042201012a13080112046e6577732209756e736574746c656410420e0a
            06636c61696d73120412021003064a040801180321521f10011a04080110052201012a1208011206636c61696d73220671756575
            6564086206636c61696d730f6a0d00000001000764656369646564027200
            """.replace("\n", "");

    static final String OBJECT_WRITES = "220b08031201781a016b220176" + "220808041201781a016a"
            + "220808051201781a016b" + "220808061201781a016a"
            + "220808071201781a016b" + "220808081201781a016a"
            + "220708091201782803"
            + "220b080a1201781a016b220176" + "2208080b1201781a016a";

    /** Each type of object, at rest and with unstable writes. */
    static final String OBJECTS = """
            01180a160a0403452dd21a0c0a03626f6210f3c1d2a58d1d20120e120c0a03626f6210f3c1d2a58d1d041a021812077a05080112
            0178098201060a016b12017610120e0a05616c69636510aba394a58d1d1a8201170a016c1a120a0176120d1a04080110011a0210
            0a220100077a050802120178068201030a016b138201100a016c1a0b0a0012071a02100c220100077a050803120178068201030a
            016b068201030a016c1182010e0a016a1a0912071a02100f220100077a0508041201780d82010a1208fffffffffffffffc077a05
            0805120178158201120a0d000000e8d4b4a0f303626f626c120176158201120a0d000000e8d4b4a0f303626f626b120176027200
            """.replace("\n", "");

    private static final String CURSOR_AFTER_2 = "1rYanvANFLdIAA2JvYvPB0qWNHQKL_fHE";

    @Test
    void envelopesAreWrittenSo() {
        Replica alice = join("alice");
        List<String> payloads = new ArrayList<>();
        member("bob").build().join(message -> payloads.add(HEX.formatHex(message.payload())));

        topic(alice, "t").publish("hi");
        alice.atomically(() -> topic(alice, "t").publish("hi"));
        alice.atomically(() -> {
            topic(alice, "t").publish("x", Map.of("k", "v"));
            topic(alice, "t").keepLast(3);
        });
        sim.settle();

        assertThat(payloads).containsExactly(SHORT, SHORT, BLOCK);
    }

    @Test
    void envelopesAreReadSoAndUnknownFieldsAreIgnored() {
        Replica alice = join("alice");
        List<String> heard = new ArrayList<>();
        topic(alice, "t").subscribe(delivery -> heard.add(delivery.value() + delivery.headers()));

        for (String payload : List.of(SHORT, BLOCK, RESENT_ANSWER, RESENT_ANSWER, "0801" + SHORT + "7801")) {
            alice.group().multicast(HEX.parseHex(payload));
        }
        sim.settle();

        assertThat(heard).containsExactly("hi{}", "x{k=v}", "x{}", "hi{}");
        assertThat(errors).isEmpty();
    }

    @Test
    void aResentAnswerIsWrittenAndReadSo() throws IOException {
        EventId origin = new EventId(new MemberId("alice", 7), 9);
        Answer answer = new Answer(true, 2, 3, 4, 5);
        Operation publish = Operation.publish(Name.checked("name", "t"), new byte[] {'x'}, Map.of());

        assertThat(HEX.formatHex(Envelopes.encode(new Envelope(List.of(publish), origin, answer, true))))
                .isEqualTo(RESENT_ANSWER);
        assertThat(Envelopes.decode(ByteBuffer.wrap(HEX.parseHex(RESENT_ANSWER)), new MemberId("alice", 8)))
                .extracting(Envelope::origin, Envelope::answer, Envelope::late)
                .containsExactly(origin, answer, true);
    }

    @Test
    void aLaterVersionOrKindIsSkippedWhole() {
        Replica alice = join("alice");
        List<String> heard = listen(alice, "t");

        alice.group().multicast(HEX.parseHex("0802" + SHORT));
        alice.group().multicast(HEX.parseHex(BLOCK + "22050863120174"));
        sim.settle();

        assertThat(heard).isEmpty();
        assertThat(errors.get(0)).hasMessageContaining("version 2");
        assertThat(errors.get(1)).hasMessageContaining("kind 99");
    }

    @Test
    void theShortFormAddsAtMostEightBytesToTheNameAndTheValue() {
        assertThat(Envelopes.encodeShort(new byte[10], new byte[100])).hasSize(110 + 4);
        assertThat(Envelopes.encodeShort(new byte[255], new byte[8 << 20])).hasSize(255 + (8 << 20) + 8);
    }

    @Test
    void aSnapshotIsReadAndWrittenAgain() {
        Group sponsor =
                member("zed").stateTransfer(new Stored(HEX.parseHex(SNAPSHOT))).build();
        sponsor.join(message -> {});
        Lines section = new Lines();
        join(member("yan"), replica -> declare(replica, new Lines()));
        sponsor.close();
        Replica xia = join(member("xia"), replica -> declare(replica, section));
        List<Delivery<String>> all = new ArrayList<>();
        List<String> later = new ArrayList<>();

        topic(xia, "news").resume("", all::add);
        topic(xia, "news").resume(CURSOR_AFTER_2, delivery -> later.add(delivery.value()));
        sim.runFor(ofMillis(10));

        assertThat(section.lines).containsExactly("decided");
        assertThat(all).extracting(Delivery::value).containsExactly("2", "3", "unsettled");
        assertThat(all.get(0).cursor()).isEqualTo(CURSOR_AFTER_2);
        assertThat(all.get(1).headers()).containsExactly(Map.entry("k", "v"));
        assertThat(all.get(1).event().predecessors())
                .containsExactly(all.get(0).event().id());
        assertThat(all.get(1).event().time().covers(all.get(0).event().id())).isTrue();
        assertThat(later).containsExactly("3", "unsettled");
        assertThat(errors).isEmpty();
    }

    @Test
    void writesToObjectsAreWrittenSo() {
        Replica alice = join("alice");
        List<String> payloads = new ArrayList<>();
        member("bob").build().join(message -> payloads.add(HEX.formatHex(message.payload())));

        alice.atomically(() -> writeToEachType(alice, "k", "j"));
        sim.settle();

        assertThat(payloads).containsExactly(OBJECT_WRITES);
    }

    @Test
    void objectsAreReadFromASnapshotAndWrittenAgain() {
        member("zed").stateTransfer(new Stored(HEX.parseHex(OBJECTS))).build().join(message -> {});
        join("yan");
        Replica xia = join(member("xia").seeds("yan"), replica -> {});

        assertThat(DataTest.map(xia).toMap()).isEqualTo(Map.of("k", "v", "l", "v"));
        assertThat(DataTest.set(xia).toSet()).containsOnly("k", "l");
        assertThat(DataTest.acl(xia).toSet()).containsOnly("k", "l");
        assertThat(xia.counter("x").get()).isEqualTo(-4);
        assertThat(DataTest.online(xia).byMember()).as("its owner has gone").isEmpty();
    }

    @Test
    void aSnapshotOfALaterVersionIsRefused() {
        member("zed")
                .stateTransfer(new Stored(HEX.parseHex("02" + SNAPSHOT.substring(2))))
                .build()
                .join(message -> {});

        assertThatThrownBy(() -> join("yan")).isInstanceOf(JoinException.class).hasMessageContaining("later release");
    }

    private static void writeToEachType(Replica replica, String added, String removed) {
        DataTest.map(replica).put(added, "v");
        DataTest.map(replica).remove(removed);
        for (ReplicatedSet<String> set : List.of(DataTest.set(replica), DataTest.acl(replica))) {
            set.add(added);
            set.remove(removed);
        }
        replica.counter("x").add(-2);
        DataTest.online(replica).put(added, "v");
        DataTest.online(replica).remove(removed);
    }

    private static void declare(Replica replica, Lines section) {
        replica.state("claims", section);
        topic(replica, "claims").subscribeInAgreedOrder(claim -> section.lines.add(claim.value()));
    }
}
