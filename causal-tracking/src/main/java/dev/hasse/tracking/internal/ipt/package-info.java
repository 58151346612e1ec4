/** The immediate predecessor tracking protocols, and the bytes that they carry. */
@NullMarked
package dev.hasse.tracking.internal.ipt;

import org.jspecify.annotations.NullMarked;
