package dev.hasse.chat.internal.room;

import dev.hasse.time.AbstractEvent;
import dev.hasse.time.Relation;
import java.util.ArrayList;
import java.util.List;

/** Says in plain words how two threads are ordered, from their summaries alone. */
public final class Relate {
    private Relate() {}

    /** Throws {@link IllegalArgumentException} unless these are two different threads with lines. */
    public static List<String> explain(Transcript transcript, String first, String second) {
        AbstractEvent x = thread(transcript, first);
        AbstractEvent y = thread(transcript, second);
        if (first.equals(second)) {
            throw new IllegalArgumentException("name two different threads");
        }
        String xName = "#" + first;
        String yName = "#" + second;
        if (x.concurrentWith(y)) {
            return List.of(xName + " and " + yName + " are concurrent: no line of one follows a line of the other.");
        }
        List<String> answer = new ArrayList<>();
        if (x.precedes(y) && y.precedes(x)) {
            answer.add(xName + " and " + yName + " overlap: each has a line that follows the other's.");
        } else if (x.precedes(y)) {
            answer.add(xName + " came first: none of its lines follows a line of " + yName + ".");
        } else {
            answer.add(yName + " came first: none of its lines follows a line of " + xName + ".");
        }
        Relation.strongest(x, y).forEach(relation -> answer.add("  " + sentence(relation, xName, yName)));
        Relation.strongest(y, x).forEach(relation -> answer.add("  " + sentence(relation, yName, xName)));
        return answer;
    }

    private static String sentence(Relation relation, String x, String y) {
        return switch (relation) {
            case ALL_BEFORE_ALL -> "Every line of " + x + " came before every line of " + y + ".";
            case ALL_BEFORE_ONE -> "One line of " + y + " came after all of " + x + ".";
            case EACH_BEFORE_SOME -> "Each line of " + x + " came before some line of " + y + ".";
            case ONE_BEFORE_ALL -> "One line of " + x + " came before all of " + y + ".";
            case SOME_BEFORE_EACH -> "Each line of " + y + " came after some line of " + x + ".";
            case SOME_BEFORE_SOME -> "Some line of " + x + " came before some line of " + y + ".";
        };
    }

    private static AbstractEvent thread(Transcript transcript, String name) {
        AbstractEvent thread = transcript.threads().get(name);
        if (thread == null) {
            throw new IllegalArgumentException("nothing has been said in #" + name + "; /threads lists the threads");
        }
        return thread;
    }
}
