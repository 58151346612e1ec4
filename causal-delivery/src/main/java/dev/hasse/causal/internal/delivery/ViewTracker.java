package dev.hasse.causal.internal.delivery;

import dev.hasse.GroupListener;
import dev.hasse.causal.internal.event.Announcement;
import dev.hasse.causal.internal.event.Capability;
import dev.hasse.causal.internal.event.Change;
import dev.hasse.causal.internal.protocol.roster.GroupImage;
import dev.hasse.causal.internal.protocol.roster.Peer;
import dev.hasse.causal.internal.waits.ViewWaits;
import dev.hasse.time.MemberId;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** One incarnation's view, as far as its listener has got. It runs on the delivery thread. */
public final class ViewTracker {
    private enum Visibility {
        /** The state is being restored or replayed. */
        NOBODY,
        /** {@code Group.view} gives it, but the listener must first be told of every reset. */
        CALLERS,
        CALLERS_AND_LISTENER
    }

    private final MemberId self;
    private final GroupListener listener;
    private final CurrentView current;
    private final ViewWaits waits;
    private final Set<MemberId> members = new TreeSet<>();
    private final Set<MemberId> unreachable = new HashSet<>();
    private final Map<MemberId, Map<String, String>> metadata = new HashMap<>();
    private final Set<MemberId> withoutNamedTokens = new HashSet<>();
    private Visibility visibility = Visibility.NOBODY;
    private @Nullable ViewImpl announced;

    /** @param own this start's announcement, which replaces whatever the image or a journal says of this member */
    public ViewTracker(
            MemberId self,
            Announcement own,
            GroupImage image,
            GroupListener listener,
            CurrentView current,
            ViewWaits waits) {
        this.self = self;
        this.listener = listener;
        this.current = current;
        this.waits = waits;
        for (Peer.Image peer : image.peers()) {
            MemberId id = peer.stream().id();
            if (!peer.closed()
                    && peer.removals().stream()
                            .noneMatch(removal -> removal.member().equals(id))) {
                members.add(id);
                note(id, id.equals(self) ? own : peer.announcement());
            }
            if (peer.unreachable() && !id.equals(self)) {
                unreachable.add(id);
            }
        }
    }

    public void showToCallers() {
        visibility = Visibility.CALLERS;
        publish();
    }

    public void showToListener() {
        visibility = Visibility.CALLERS_AND_LISTENER;
        publish();
    }

    /** A leaver is out of the view at once. An evicted member stays until its removal closes. */
    void onChange(MemberId sender, Change change) {
        if (change.admission() && members.add(change.subject())) {
            note(change.subject(), change.announcement());
        } else if (!change.admission() && change.subject().equals(sender)) {
            remove(sender);
        }
        publish();
    }

    void onClosure(List<MemberId> closed) {
        closed.forEach(this::remove);
        publish();
    }

    void onUnreachable(Set<MemberId> now) {
        unreachable.clear();
        unreachable.addAll(now);
        publish();
    }

    void onAnnounced(MemberId member, Announcement announcement) {
        if (!member.equals(self) && members.contains(member) && note(member, announcement)) {
            publish();
        }
    }

    private void remove(MemberId member) {
        members.remove(member);
        metadata.remove(member);
        withoutNamedTokens.remove(member);
    }

    /** Returns whether the announcement changes anything. */
    private boolean note(MemberId member, Announcement announcement) {
        boolean changed = announcement.has(Capability.MANY_GROUPS)
                ? withoutNamedTokens.remove(member)
                : withoutNamedTokens.add(member);
        changed |= !announcement.metadata().equals(metadata.getOrDefault(member, Map.of()));
        if (announcement.metadata().isEmpty()) {
            metadata.remove(member);
        } else {
            metadata.put(member, announcement.metadata());
        }
        return changed;
    }

    private void publish() {
        if (visibility == Visibility.NOBODY) {
            return;
        }
        Set<MemberId> absent = new TreeSet<>(unreachable);
        absent.retainAll(members);
        ViewImpl view = new ViewImpl(List.copyOf(members), Collections.unmodifiableSet(absent), Map.copyOf(metadata));
        current.set(view, withoutNamedTokens.isEmpty());
        if (visibility == Visibility.CALLERS_AND_LISTENER && !view.equals(announced)) {
            announced = view;
            listener.onViewChange(view);
            waits.onView(view);
        }
    }
}
