/** Who is in the group, who can be reached, and how members come and go. */
@NullMarked
package dev.hasse.causal.internal.membership;

import org.jspecify.annotations.NullMarked;
