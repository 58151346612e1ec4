package dev.hasse.sim.internal.world;

import dev.hasse.GroupListener;
import dev.hasse.Message;
import dev.hasse.Reset;
import dev.hasse.View;
import dev.hasse.sim.internal.check.Words;
import dev.hasse.time.VectorTime;

/** Shows each callback to the checker before the application gets it. */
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
        node.detail(() -> (message.replayed() ? "replays " : "delivers ")
                + message.event().id() + " " + Words.payload(message.payloadBuffer()));
        node.witness.delivering(message);
        try {
            application.onMessage(message);
        } catch (AssertionError e) {
            node.assertionFailed(e);
            throw e;
        } finally {
            node.witness.delivered(message);
        }
    }

    @Override
    public void onViewChange(View view) {
        if (!node.crashed()) {
            node.landmark(() -> "sees " + Words.members(view.members())
                    + (view.unreachable().isEmpty() ? "" : ", unreachable " + Words.members(view.unreachable())));
            node.witness.viewChanged(view.members());
            node.runApplication(() -> application.onViewChange(view));
        }
    }

    @Override
    public void onStable(VectorTime stable) {
        if (!node.crashed()) {
            node.detail(() -> "stable " + stable);
            node.witness.stable(stable);
            node.runApplication(() -> application.onStable(stable));
        }
    }

    @Override
    public void onError(Message message, RuntimeException error) {
        if (!node.crashed()) {
            node.detail(() -> "onError " + message.event().id() + ": " + error);
            node.runApplication(() -> application.onError(message, error));
        }
    }

    @Override
    public void onReset(Reset reset) {
        if (!node.crashed()) {
            node.landmark(
                    () -> "is told of the reset of " + reset.previous() + " (" + reset.reason() + "), handed back "
                            + Words.events(reset.undelivered().stream()
                                    .map(message -> message.event().id())
                                    .toList())
                            + (reset.complete() ? "" : ", incomplete"));
            node.witness.reset(reset);
            node.runApplication(() -> application.onReset(reset));
        }
    }
}
