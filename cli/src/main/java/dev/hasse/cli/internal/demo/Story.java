package dev.hasse.cli.internal.demo;

import dev.hasse.cli.internal.cluster.Switchboard;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The demo's scenes. Whatever it says that a member did, it has read in that member's output. */
record Story(Narrator narrator, Switchboard links, ChatProcess alice, ChatProcess bob, ChatProcess carol) {
    void gather() throws IOException, InterruptedException {
        for (ChatProcess member : everyone()) {
            member.awaitMembers("view", "alice", "bob", "carol");
            narrator.member(member, "is process", Long.toString(member.process().pid()));
        }
        // A view is printed as a join begins, but only a member whose join is complete can speak.
        for (ChatProcess member : everyone()) {
            Happening greeting = say(member, "Hello, this is " + member.name() + ".");
            for (ChatProcess listener : everyone()) {
                listener.awaitLine(greeting.get("text"));
            }
        }
    }

    void replyOutrunsQuestion() throws IOException, InterruptedException {
        narrator.scene("1. A reply outruns its question");
        narrator.tell("The link from alice to carol slows down. What carol sends waits too, or she");
        narrator.tell("would fetch the missing line from bob before we could look.");
        keepAliceFromCarol();
        Happening question = say(alice, "Lunch at noon?");
        show(bob, question);
        Happening reply = say(bob, "Yes, see you there.");
        carol.await(
                "hold the reply back",
                held -> held.is("held")
                        && held.get("id").equals(reply.get("id"))
                        && held.get("waitsFor").equals(question.get("id")));
        narrator.member(carol, "holds back", "bob's reply, which waits for alice's question");
        narrator.check(
                !hasShown(carol, question) && !hasShown(carol, reply),
                "the reply reached carol first, and she did not show it");

        narrator.tell("The links recover.");
        links.heal();
        show(carol, question);
        Happening shown = show(carol, reply);
        alice.awaitLine(reply.get("text"));
        List<String> inOrder = List.of(question.get("text"), reply.get("text"));
        narrator.check(
                everyone().stream().allMatch(member -> Collections.indexOfSubList(member.shown(), inOrder) >= 0),
                "everyone showed the question before the reply");
        narrator.check(
                shown.all("predecessors").equals(List.of(question.get("id"))),
                "the reply's one immediate predecessor is the question");
    }

    void partitionHeals() throws IOException, InterruptedException {
        narrator.scene("2. The network splits, and both sides go on talking");
        narrator.tell("Every connection between carol and the other two is cut.");
        links.cut(Set.of("alice", "bob"), Set.of("carol"));
        alice.awaitMembers("unreachable", "carol");
        narrator.member(alice, "misses", "carol");
        carol.awaitMembers("unreachable", "alice", "bob");
        narrator.member(carol, "misses", "alice and bob");
        Happening first = say(alice, "Pizza, then.");
        show(bob, first);
        Happening second = say(bob, "Pizza it is.");
        show(alice, second);
        Happening apart = say(carol, "How about noodles?");
        narrator.check(
                !hasShown(carol, first) && !hasShown(carol, second) && !hasShown(alice, apart) && !hasShown(bob, apart),
                "each side showed its own lines, and none of the other's");

        narrator.tell("The network heals.");
        links.heal();
        show(carol, first);
        show(carol, second);
        show(alice, apart);
        show(bob, apart);
        for (ChatProcess member : everyone()) {
            member.awaitMembers("unreachable");
        }
        narrator.check(
                everyone().stream()
                        .allMatch(member -> Stream.of(first, second, apart)
                                .allMatch(line -> Collections.frequency(member.shown(), line.get("text")) == 1)),
                "everyone has every line, once");
    }

    void senderCrashes() throws IOException, InterruptedException {
        narrator.scene("3. A sender dies halfway through a multicast");
        narrator.tell("All of carol's links slow down.");
        keepAliceFromCarol();
        // Bob may still be relaying alice's lines to carol, if he began to as the partition healed.
        links.hold("bob", "carol");
        Happening last = say(alice, "I have booked table 7.");
        show(bob, last);
        narrator.tell("alice's process is killed, and what was on its way to carol is lost.");
        alice.close();
        links.cut(Set.of("alice"), Set.of("carol"));
        narrator.check(!hasShown(carol, last), "when alice died, bob had her line and carol did not");

        links.heal();
        show(carol, last);
        Happening thanks = say(carol, "Table 7, thank you.");
        show(bob, thanks);
        narrator.check(
                sorted(bob).equals(sorted(carol)), "carol got it from bob, and the survivors have the same lines");
        bob.awaitMembers("unreachable", "alice");
        carol.awaitMembers("unreachable", "alice");
        narrator.check(carol.finish() == 0 && bob.finish() == 0, "both closed in good order");
    }

    private void keepAliceFromCarol() throws IOException, InterruptedException {
        // Members are content to hear each other through a third, but these scenes need bob's own links.
        links.awaitLink("bob", "alice", ChatProcess.PATIENCE);
        links.awaitLink("bob", "carol", ChatProcess.PATIENCE);
        links.hold("alice", "carol");
        links.hold("carol", "alice");
        links.hold("carol", "bob");
    }

    private Happening say(ChatProcess member, String text) throws IOException, InterruptedException {
        Happening line = member.say(text);
        narrator.member(member, "says", text);
        return line;
    }

    private Happening show(ChatProcess member, Happening line) throws IOException, InterruptedException {
        Happening shown = member.awaitLine(line.get("text"));
        narrator.member(member, "shows", shown.get("sender") + ": " + shown.get("text"));
        return shown;
    }

    private List<ChatProcess> everyone() {
        return List.of(alice, bob, carol);
    }

    private static boolean hasShown(ChatProcess member, Happening line) {
        return member.shown().contains(line.get("text"));
    }

    private static List<String> sorted(ChatProcess member) {
        return member.shown().stream().sorted().toList();
    }
}
