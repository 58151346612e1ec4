package dev.hasse.service.internal.format;

import dev.hasse.service.internal.proto.Proto;
import java.util.Comparator;

/**
 * Says which delivery a write answers. A durable member may be handed a message again after a crash, and its subscriber
 * then writes the same answers under the same numbers, by which every member knows to skip them.
 *
 * @param agreed answers in causal and in agreed order are numbered apart
 */
public record Answer(boolean agreed, int epoch, long position, int tie, int index) {
    /** The index which says that a delivery has had all its answers. */
    public static final int LAST_INDEX = Integer.MAX_VALUE;

    private static final Comparator<Answer> ORDER = Comparator.comparingInt(Answer::epoch)
            .thenComparingLong(Answer::position)
            .thenComparingInt(Answer::tie)
            .thenComparingInt(Answer::index);

    public static Answer from(Proto.Answer stored) {
        return new Answer(
                stored.getAgreed(), stored.getEpoch(), stored.getPosition(), stored.getTie(), stored.getIndex());
    }

    public Answer withIndex(int next) {
        return new Answer(agreed, epoch, position, tie, next);
    }

    public boolean isAfter(Answer other) {
        return ORDER.compare(this, other) > 0;
    }

    public Proto.Answer toProto() {
        return Proto.Answer.newBuilder()
                .setAgreed(agreed)
                .setEpoch(epoch)
                .setPosition(position)
                .setTie(tie)
                .setIndex(index)
                .build();
    }
}
