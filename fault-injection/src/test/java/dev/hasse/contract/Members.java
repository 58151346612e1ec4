package dev.hasse.contract;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.NotMemberException;
import dev.hasse.causal.CausalGroup;
import dev.hasse.sim.internal.audit.Audit;
import dev.hasse.sim.internal.audit.AuditedMember;
import dev.hasse.spi.Transport;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.awaitility.Awaitility;

/** The members of one group on real threads, each watched by the independent audit. */
public final class Members {
    private final Audit audit = new Audit();
    private final List<AuditedMember> all = new CopyOnWriteArrayList<>();
    private final Scope scope;
    private UnaryOperator<CausalGroup.Builder> settings = builder -> builder;

    public Members(Scope scope) {
        this.scope = scope;
    }

    /** Applies to the members built from now on. */
    public void configure(UnaryOperator<CausalGroup.Builder> settings) {
        this.settings = settings;
    }

    public AuditedMember build(String name, Transport transport, String... seeds) {
        AuditedMember member = audit.member(name);
        scope.add(member.build(settings.apply(
                CausalGroup.builder(Scope.GROUP).transport(transport).seeds(seeds))));
        all.add(member);
        return member;
    }

    /** Builds a member and joins it, and waits until everyone has it in view. */
    public AuditedMember join(String name, Transport transport, String... seeds) {
        AuditedMember member = build(name, transport, seeds);
        member.group().join(member);
        awaitOneView();
        return member;
    }

    /** Joins all that have been built, at the same moment. On a slow machine they may found apart and then merge. */
    public void joinTogether() {
        all.stream().map(member -> member.group().joinAsync(member)).toList().forEach(this::await);
        awaitOneView();
    }

    public List<AuditedMember> all() {
        return all;
    }

    public void leave(AuditedMember member) {
        member.group().leave();
        all.remove(member);
    }

    public void awaitOneView() {
        eventually(() -> assertThat(all).allSatisfy(member -> {
            assertThat(member.group().view().members())
                    .as(() -> member.group().status().toString())
                    .containsExactlyInAnyOrderElementsOf(
                            all.stream().map(other -> other.group().self()).toList());
            assertThat(member.group().view().unreachable()).isEmpty();
        }));
    }

    /** Waits until the group is whole and at rest, and then has the audit check all that happened. */
    public void settleAndCheck() {
        awaitOneView();
        for (AuditedMember member : all) {
            await(member.group().whenStable(member.multicast(new byte[0]).id()));
        }
        eventually(() -> assertThat(all)
                .allSatisfy(member -> assertThat(member.group().status().counters())
                        .as(() -> member.group().status().toString())
                        .containsEntry("pending_events", 0L)
                        .containsEntry("log_events", 0L)));
        audit.check(all);
    }

    /** Sums a counter over the members. */
    public long count(String counter) {
        return all.stream().mapToLong(member -> count(member, counter)).sum();
    }

    public static long count(AuditedMember member, String counter) {
        return member.group().status().counters().get(counter);
    }

    public static String address(AuditedMember member) {
        return member.group().status().address();
    }

    public static void eventually(Runnable assertion) {
        Awaitility.await()
                .atMost(Clock.PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10))
                .ignoreException(NotMemberException.class)
                .untilAsserted(assertion::run);
    }

    public <T> T await(CompletableFuture<T> future) {
        try {
            return future.get(Clock.PATIENCE.toSeconds(), TimeUnit.SECONDS);
        } catch (Exception e) {
            throw new AssertionError(
                    all.stream().map(member -> member.group().status()).toList().toString(), e);
        }
    }
}
