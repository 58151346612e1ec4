/** The envelope and the snapshot. */
@NullMarked
package dev.hasse.service.internal.format;

import org.jspecify.annotations.NullMarked;
