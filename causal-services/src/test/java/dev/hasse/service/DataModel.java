package dev.hasse.service;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What each type holds by its definition, given all operations and what each one's writer had seen. */
record DataModel(List<DataModel.Op> log) {
    /**
     * @param writer the incarnation that wrote it
     * @param sender the incarnation that sent it, which is a later one if it was handed back
     */
    record Op(String sender, String id, String kind, String key, String writer, Set<String> seen) {
        static Op parse(String line) {
            String[] parts = line.split(" ", -1);
            return new Op(
                    parts[0],
                    parts[1],
                    parts[2],
                    parts[3],
                    parts[4],
                    Set.copyOf(Arrays.asList(parts[5].split(",", -1))));
        }

        boolean late() {
            return !sender.equals(writer);
        }

        String name() {
            return sender.substring(0, sender.indexOf('@'));
        }
    }

    /** Returns the adds that nothing has replaced. */
    Set<String> standing(String add, String remove, String key) {
        List<Op> writes = Stream.concat(of(add, key), of(remove, key)).toList();
        return of(add, key)
                .filter(earlier -> writes.stream().noneMatch(later -> replaces(later, earlier)))
                .map(Op::id)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    boolean isAllowed(String key) {
        return of("allow", key).anyMatch(add -> !add.late() && of("deny", key).allMatch(remove -> saw(add, remove)));
    }

    long count() {
        return log.stream().filter(op -> op.kind.equals("count")).count();
    }

    private Stream<Op> of(String kind, String key) {
        return log.stream().filter(op -> op.kind.equals(kind) && op.key.equals(key));
    }

    private boolean replaces(Op later, Op earlier) {
        return later.late()
                ? earlier.late() && later.name().equals(earlier.name()) && isBefore(earlier, later)
                : saw(later, earlier);
    }

    private boolean saw(Op later, Op earlier) {
        return later.seen.contains(earlier.id) || (later.sender.equals(earlier.sender) && isBefore(earlier, later));
    }

    private boolean isBefore(Op earlier, Op later) {
        return position(earlier) < position(later);
    }

    private int position(Op op) {
        int index = 0;
        while (!log.get(index).id.equals(op.id)) {
            index++;
        }
        return index;
    }
}
