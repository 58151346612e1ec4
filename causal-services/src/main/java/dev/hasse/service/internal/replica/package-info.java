/** The replica, as the group's listener and state transfer. */
@NullMarked
package dev.hasse.service.internal.replica;

import org.jspecify.annotations.NullMarked;
