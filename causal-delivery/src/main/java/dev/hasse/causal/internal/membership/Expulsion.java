package dev.hasse.causal.internal.membership;

import dev.hasse.causal.internal.model.Counter;

/**
 * Why a member must reset.
 *
 * @param informant the address of a member of the group that it should join
 */
public record Expulsion(Counter kind, String reason, String informant) {}
