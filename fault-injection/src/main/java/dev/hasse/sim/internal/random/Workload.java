package dev.hasse.sim.internal.random;

import dev.hasse.BackpressureException;
import dev.hasse.CausalToken;
import dev.hasse.Group;
import dev.hasse.NotMemberException;
import dev.hasse.sim.internal.random.Cast.Player;
import dev.hasse.sim.internal.schedule.Dice;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Consumer;

/** What applications and operators do in a random run. */
@SuppressWarnings("FutureReturnValueIgnored") // The checker watches the futures.
final class Workload {
    private final Cast cast;
    private final Dice dice;

    Workload(Cast cast, Dice dice) {
        this.cast = cast;
        this.dice = dice;
    }

    void addTo(Menu menu, Mix mix) {
        menu.always(30, anyone(this::send));
        menu.sometimes(5, anyone(this::burst));
        menu.sometimes(10, anyone(this::sendToSome));
        menu.sometimes(
                2, anyone(player -> player.group().multicast(player.talker().payload())));
        menu.sometimes(4, anyone(this::submit));
        menu.sometimes(3, anyone(this::passToken));
        menu.sometimes(2, anyone(player -> between(player, player.group()::leave)));
        menu.sometimes(1, anyone(player -> between(player, player.group()::close)));
        menu.always(6, this::startSomeone);
        if (mix != Mix.CALM) {
            menu.sometimes(2, anyone(this::evict));
            menu.sometimes(0.3, this::evictEachOther);
            menu.sometimes(0.3, anyone(player -> player.talker().doom(true)));
        }
    }

    /** Applies an action to a running member, which may refuse it. */
    Runnable anyone(Consumer<Player> action) {
        return () -> {
            List<Player> up = cast.up();
            if (!up.isEmpty()) {
                attempt(() -> action.accept(dice.pick(up)));
            }
        };
    }

    void send(Player player) {
        player.group().tryMulticast(player.talker().payload()).ifPresent(event -> follow(player, event));
    }

    static void attempt(Runnable action) {
        try {
            action.run();
        } catch (BackpressureException | NotMemberException refused) {
            // Nothing was sent, which the checker holds it to.
        }
    }

    private void burst(Player player) {
        for (long left = dice.spread(2, 40); left > 0; left--) {
            send(player);
        }
    }

    private void sendToSome(Player player) {
        Set<MemberId> destinations = new LinkedHashSet<>();
        List<MemberId> view = player.group().view().members();
        view.stream().filter(member -> dice.chance(0.4)).forEach(destinations::add);
        if (destinations.isEmpty()) {
            return;
        }
        try {
            follow(
                    player,
                    player.group().multicastTo(destinations, player.talker().payload()));
        } catch (IllegalArgumentException e) {
            // The send may have waited for room while the view changed.
            if (player.group().view().members().containsAll(destinations)) {
                throw e;
            }
        }
    }

    private void follow(Player player, Event event) {
        if (dice.chance(0.1)) {
            player.group().whenStable(event.id());
        }
        if (player.durable() && dice.chance(0.5)) {
            player.group().whenDurable(event.id());
        }
    }

    private void submit(Player player) {
        player.group().submit(() -> player.group().multicast(player.talker().payload()));
    }

    private void passToken(Player player) {
        Group reader = dice.pick(cast.up()).group();
        CausalToken token = player.group().token();
        // A durable member's token is provisional, and may come to stand for other messages.
        if (!player.durable()) {
            reader.whenDelivered(CausalToken.parse(token.toString()));
        }
    }

    private void evict(Player player) {
        List<MemberId> others = player.group().view().members().stream()
                .filter(member -> !member.equals(player.group().self()))
                .toList();
        if (!others.isEmpty()) {
            evict(player.group(), dice.pick(others));
        }
    }

    /** Leaves nobody in the group, which chance alone seldom does. */
    private void evictEachOther() {
        List<Player> up = cast.up();
        for (int i = 0; i < up.size(); i++) {
            evict(up.get(i).group(), up.get((i + 1) % up.size()).group().self());
        }
    }

    static void evict(Group group, MemberId member) {
        try {
            group.evict(member);
        } catch (IllegalArgumentException | NotMemberException overtaken) {
            // The announced view can lag behind a removal or a reset.
        }
    }

    private void startSomeone() {
        List<String> down = cast.down();
        if (!down.isEmpty()) {
            cast.start(dice.pick(down));
        }
    }

    /** Between deliveries a closing call does not wait, so the rest of the run overlaps with it. */
    private static void between(Player player, Runnable call) {
        Callable<Boolean> task = () -> {
            call.run();
            return true;
        };
        player.group().read(task);
    }
}
