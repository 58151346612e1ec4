package dev.hasse.sim.internal.explore;

import dev.hasse.sim.Exploration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A run that has settled, as a final check sees it. */
record RunEnding<S>(Map<String, S> members, Map<String, List<@Nullable Object>> answers, boolean confirmationsHold)
        implements Exploration.Ending<S> {
    RunEnding {
        members = Collections.unmodifiableMap(members);
    }

    @Override
    public <T> List<T> answers(String request, Class<T> type) {
        List<@Nullable Object> given = answers.get(request);
        if (given == null) {
            throw new IllegalArgumentException(
                    "there is no request named \"" + request + "\", only " + answers.keySet());
        }
        return given.stream().filter(Objects::nonNull).map(type::cast).toList();
    }
}
