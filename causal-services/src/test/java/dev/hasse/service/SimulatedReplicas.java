package dev.hasse.service;

import static java.time.Duration.ofSeconds;

import dev.hasse.GroupStatus;
import dev.hasse.causal.CausalGroup;
import dev.hasse.sim.Simulation;
import dev.hasse.time.MemberId;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;

/** What the scripted tests share: a simulation, and the steps of their stories. */
abstract class SimulatedReplicas {
    final Simulation sim = Simulation.create(20);
    final List<ReplicaException> errors = new ArrayList<>();

    @AfterEach
    void endSimulation() {
        sim.close();
    }

    CausalGroup.Builder member(String name) {
        return sim.member(name).suspectAfter(ofSeconds(1)).evictAfter(ofSeconds(20));
    }

    CausalGroup.Builder durable(String name) {
        return member(name).dataDirectory(Path.of(name));
    }

    Replica create(CausalGroup.Builder member) {
        Replica replica = Replica.create(member);
        replica.onError(errors::add);
        return replica;
    }

    Replica join(String name) {
        return join(member(name), replica -> {});
    }

    Replica join(CausalGroup.Builder member, Consumer<Replica> beforeJoin) {
        Replica replica = create(member);
        beforeJoin.accept(replica);
        replica.join();
        sim.runFor(ofSeconds(1));
        return replica;
    }

    static Topic<String> topic(Replica replica, String name) {
        return replica.topic(name, Codec.utf8());
    }

    static List<String> listen(Replica replica, String topic) {
        List<String> heard = new ArrayList<>();
        topic(replica, topic).subscribe(delivery -> heard.add(delivery.value()));
        return heard;
    }

    /** Cuts carol off from alice and bob. */
    void isolateCarol() {
        sim.partition(Set.of("alice", "bob"), Set.of("carol"));
    }

    void awaitEviction(Replica witness, Replica evicted) {
        MemberId id = evicted.group().self();
        sim.runUntil(() -> !witness.group().view().members().contains(id));
    }

    void healAndAwaitReset(Replica replica) {
        MemberId before = replica.group().self();
        sim.heal();
        sim.runUntil(() -> !replica.group().self().equals(before)
                && replica.group().status().state() == GroupStatus.State.MEMBER);
        sim.settle();
    }

    List<ReplicaException.Kind> errorKinds() {
        return errors.stream().map(ReplicaException::kind).toList();
    }
}
