/** Sending: blocks, resends after a reset, and the futures of writes. */
@NullMarked
package dev.hasse.service.internal.write;

import org.jspecify.annotations.NullMarked;
