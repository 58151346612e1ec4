package dev.hasse.causal.internal.delivery;

import dev.hasse.View;
import dev.hasse.time.MemberId;
import java.util.Collections;

/**
 * The view that {@code Group.view} gives, across incarnations. The delivery thread sets it, and any thread reads it.
 */
public final class CurrentView {
    private volatile View view = ViewImpl.EMPTY;
    private volatile boolean allReadNamedTokens;

    public View get() {
        return view;
    }

    public boolean contains(MemberId member) {
        return Collections.binarySearch(view.members(), member) >= 0;
    }

    /** Tells whether every member of the view has announced that it reads tokens that name their group. */
    public boolean allReadNamedTokens() {
        return allReadNamedTokens;
    }

    void set(View next, boolean namedTokens) {
        allReadNamedTokens = namedTokens;
        view = next;
    }
}
