package dev.hasse.chat.internal.room;

import dev.hasse.GroupStatus.PendingEvent;
import dev.hasse.Reset;
import dev.hasse.View;

/** Shows what happens in a room. Calls may come from several threads. */
public interface Audience {
    /** Shows a line once. It is history if it came from a snapshot or from the journal. */
    void onLine(Line line, boolean history);

    void onView(View view);

    /** Tells of a reset, before the lines that were handed back are sent again. */
    void onReset(Reset reset);

    void onHeldBack(PendingEvent pending);

    void onProblem(String problem);
}
