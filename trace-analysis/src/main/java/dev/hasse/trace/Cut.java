package dev.hasse.trace;

import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import dev.hasse.trace.internal.graph.Hosts;
import dev.hasse.trace.internal.graph.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The first few events of each host of an {@link Execution}: a global state. Immutable and thread-safe. */
public final class Cut {
    private final Execution execution;
    private final int[] positions;

    Cut(Execution execution, int[] positions) {
        this.execution = execution;
        this.positions = positions;
    }

    /** Returns the sequence number of each host's last event in the cut. */
    public VectorTime time() {
        return execution.timeOf(positions);
    }

    /** Returns the number of events in the cut. */
    public int size() {
        return Vectors.sum(positions);
    }

    /** Returns the host's last event in the cut, which stands for its state. */
    public Optional<TraceEvent> last(MemberId host) {
        int index = hosts().indexOf(host);
        if (index < 0 || positions[index] == 0) return Optional.empty();
        return Optional.of(new TraceEvent(execution, hosts().event(index, positions[index])));
    }

    /** Tells whether the event is in the cut. */
    public boolean contains(TraceEvent event) {
        execution.requireOwn(event.execution);
        return hosts().positionOf(event.index) <= positions[hosts().hostOf(event.index)];
    }

    /** Tells whether the cut holds the past of all its events. */
    public boolean isConsistent() {
        return Arrays.equals(positions, execution.lattice.leastAbove(positions));
    }

    /** Returns the least consistent cut that contains this one. */
    public Cut leastConsistentAbove() {
        return new Cut(execution, execution.lattice.leastAbove(positions));
    }

    /** Returns the greatest consistent cut that this one contains. */
    public Cut greatestConsistentBelow() {
        return new Cut(execution, execution.lattice.greatestBelow(positions));
    }

    /** Returns the events of either cut. It is consistent if both are. */
    public Cut union(Cut other) {
        execution.requireOwn(other.execution);
        return new Cut(execution, Vectors.raise(positions.clone(), other.positions));
    }

    /** Returns the events of both cuts. It is consistent if both are. */
    public Cut intersection(Cut other) {
        execution.requireOwn(other.execution);
        return new Cut(execution, Vectors.lower(positions.clone(), other.positions));
    }

    /** Returns the cuts that add one event whose past is in this cut: for a consistent cut, its edges in the lattice. */
    public List<Cut> successors() {
        List<Cut> successors = new ArrayList<>();
        for (int host = 0; host < positions.length; host++) {
            int[] next = execution.lattice.advance(positions, host);
            if (next != null) successors.add(new Cut(execution, next));
        }
        return List.copyOf(successors);
    }

    private Hosts hosts() {
        return execution.graph.hosts();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Cut cut && execution == cut.execution && Arrays.equals(positions, cut.positions);
    }

    @Override
    public int hashCode() {
        // Neighbouring cuts would collide under the usual multiplier of 31.
        int hash = 0;
        for (int position : positions) hash = (hash + position) * 0x9E3779B1;
        return hash;
    }

    @Override
    public String toString() {
        return time().toString();
    }
}
