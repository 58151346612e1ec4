package dev.hasse.sim.internal.random;

import java.util.function.Function;

/** What is tested: an application, made anew for each run, and the bounds of the runs. */
public record Scenario(Profile profile, Function<Cluster, Workload> workload) {}
