package dev.hasse.time;

import static dev.hasse.time.Definitions.pick;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.time.ConvexClosure.Convexity;
import dev.hasse.time.ProxyRelation.Proxy;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.BiPredicate;
import org.junit.jupiter.api.Test;

class RelationPropertiesTest {
    @Test
    void eventsCompareAsTheExecutionSays() {
        Seeds.forEach(60, random -> {
            Execution execution = Execution.random(random);
            Definitions definitions = execution.definitions();
            execution.events().forEach(a -> execution.events().forEach(b -> definitions.checkEvents(a, b)));
        });
    }

    @Test
    void everyRelationMatchesItsQuantifiersHoweverTheSetWasPutTogether() {
        Seeds.forEach(3000, random -> {
            Execution execution = Execution.random(random);
            List<Event> xs = pick(execution.events(), random);
            List<Event> ys = pick(execution.events(), random);
            AbstractEvent x = hierarchy(xs, random);

            execution.definitions().checkRelations(x, xs, hierarchy(ys, random), ys);
            assertThat(x).isEqualTo(AbstractEvent.of(xs)).hasSameHashCodeAs(AbstractEvent.of(xs));
            for (Event event : execution.events()) {
                assertThat(x.time().covers(event.id()))
                        .isEqualTo(xs.stream().anyMatch(own -> own.equals(event) || event.happenedBefore(own)));
            }
        });
    }

    @Test
    void theImplicationRulesAreTrueAndThereAreNoOthers() {
        Set<Set<ProxyRelation>> outcomes = new HashSet<>();
        Seeds.forEach(20_000, random -> {
            List<Event> events = Execution.random(random).events();
            outcomes.add(ProxyRelation.between(
                    AbstractEvent.of(pick(events, random)), AbstractEvent.of(pick(events, random))));
        });
        for (ProxyRelation premise : allProxyRelations()) {
            for (ProxyRelation conclusion : allProxyRelations()) {
                boolean refuted = outcomes.stream().anyMatch(it -> it.contains(premise) && !it.contains(conclusion));
                assertThat(premise.implies(conclusion))
                        .as("if %s, then %s", premise, conclusion)
                        .isEqualTo(!refuted);
            }
        }
    }

    @Test
    void theStrongestRelationsSayEverythingAndNothingTwice() {
        Seeds.forEach(1000, random -> {
            List<Event> events = Execution.random(random).events();
            AbstractEvent x = AbstractEvent.of(pick(events, random));
            AbstractEvent y = AbstractEvent.of(pick(events, random));

            checkBasis(Relation.strongest(x, y), List.of(Relation.values()), Relation::implies, Relation.between(x, y));
            checkBasis(
                    ProxyRelation.strongest(x, y),
                    allProxyRelations(),
                    ProxyRelation::implies,
                    allProxyRelations().stream().filter(it -> it.holds(x, y)).toList());
        });
    }

    @Test
    void withTheWholePastAClosureIsExact() {
        Seeds.forEach(1000, random -> {
            Execution execution = Execution.random(random);
            List<Event> all = execution.events();

            assertThat(execution
                            .definitions()
                            .checkClosure(pick(all, random), all, all)
                            .missing())
                    .isEmpty();
        });
    }

    @Test
    void withPartOfThePastAClosureNeverGuesses() {
        Set<Convexity> verdicts = EnumSet.noneOf(Convexity.class);
        Seeds.forEach(2000, random -> {
            Execution execution = Execution.random(random);
            List<Event> all = execution.events();
            double share = random.nextDouble();
            List<Event> kept =
                    all.stream().filter(e -> random.nextDouble() < share).toList();

            verdicts.add(execution
                    .definitions()
                    .checkClosure(pick(all, random), kept, all)
                    .convexity());
        });
        assertThat(verdicts).containsExactly(Convexity.values());
    }

    private static <R> void checkBasis(Set<R> basis, List<R> all, BiPredicate<R, R> implies, Iterable<R> holding) {
        assertThat(all.stream().filter(r -> basis.stream().anyMatch(strong -> implies.test(strong, r))))
                .containsExactlyInAnyOrderElementsOf(holding);
        basis.forEach(r ->
                assertThat(basis).filteredOn(other -> implies.test(other, r)).containsExactly(r));
    }

    private static AbstractEvent hierarchy(List<Event> events, Random random) {
        int cut = random.nextInt(events.size());
        return cut == 0
                ? AbstractEvent.of(events)
                : hierarchy(events.subList(0, cut), random)
                        .union(hierarchy(events.subList(cut, events.size()), random));
    }

    private static List<ProxyRelation> allProxyRelations() {
        List<ProxyRelation> all = new ArrayList<>();
        for (Relation relation : Relation.values()) {
            for (Proxy from : Proxy.values()) {
                all.add(new ProxyRelation(from, relation, Proxy.BEGINNING));
                all.add(new ProxyRelation(from, relation, Proxy.END));
            }
        }
        return all;
    }
}
