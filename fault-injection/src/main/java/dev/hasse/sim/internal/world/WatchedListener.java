package dev.hasse.sim.internal.world;

import dev.hasse.GroupListener;
import dev.hasse.Message;
import dev.hasse.Reset;
import dev.hasse.View;
import dev.hasse.sim.internal.check.Describe;
import dev.hasse.time.VectorTime;

/** Reports each callback to the checker before the application gets it. */
final class WatchedListener implements GroupListener {
    private final Node node;
    private final GroupListener application;

    WatchedListener(Node node, GroupListener application) {
        this.node = node;
        this.application = application;
    }

    @Override
    public void onMessage(Message message) {
        if (node.crashed()) {
            return;
        }
        node.detail(() -> (message.replayed() ? "replays " : "delivers ") + Describe.message(message));
        node.listener().onMessage(node.host(), message);
        node.observer.delivering(message);
        try {
            application.onMessage(message);
        } catch (AssertionError e) {
            node.callbackFailed("onMessage", message, e);
            throw e;
        } finally {
            node.observer.delivered(message);
        }
    }

    @Override
    public void onViewChange(View view) {
        if (!node.crashed()) {
            node.info(() -> "sees " + Describe.members(view.members())
                    + (view.unreachable().isEmpty() ? "" : ", unreachable " + Describe.members(view.unreachable())));
            node.observer.viewChanged(view.members());
            node.runApplication("onViewChange", null, () -> application.onViewChange(view));
        }
    }

    @Override
    public void onStable(VectorTime stable) {
        if (!node.crashed()) {
            node.detail(() -> "stable " + stable);
            node.observer.stable(stable);
            node.runApplication("onStable", null, () -> application.onStable(stable));
        }
    }

    @Override
    public void onError(Message message, RuntimeException error) {
        if (!node.crashed()) {
            node.detail(() -> "onError " + message.event().id() + ": " + error);
            node.runApplication("onError", message, () -> application.onError(message, error));
        }
    }

    @Override
    public void onReset(Reset reset) {
        if (!node.crashed()) {
            node.info(() -> "is told of the reset of " + reset.previous() + " (" + reset.reason() + "), handed back "
                    + Describe.events(reset.undelivered().stream()
                            .map(message -> message.event().id())
                            .toList())
                    + (reset.complete() ? "" : ", incomplete"));
            node.listener().onReset(node.host(), reset);
            node.checkCopiesKept();
            node.observer.reset(reset);
            node.runApplication("onReset", null, () -> application.onReset(new WatchedReset(reset)));
        }
    }
}
