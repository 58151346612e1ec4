package dev.hasse.sim.internal.random;

import dev.hasse.Message;
import dev.hasse.Recorder;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;

/**
 * The recorder of a run that is not recorded. Closing a recorder takes a member one more task, so with none at all a
 * run would differ from its recording.
 */
final class NoRecorder implements Recorder {
    @Override
    public void onStart(MemberId self, VectorTime cut) {}

    @Override
    public void onMessage(Message message) {}

    @Override
    public void onAdmission(Event event, MemberId admitted) {}

    @Override
    public void onRemoval(Event event, MemberId removed) {}

    @Override
    public void flush() {}

    @Override
    public void close() {}
}
