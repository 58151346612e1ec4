/** Works out from the members' reports which events every member has delivered. */
@NullMarked
package dev.hasse.causal.internal.stability;

import org.jspecify.annotations.NullMarked;
