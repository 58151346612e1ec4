/** Names, limits and the reporting of errors. */
@NullMarked
package dev.hasse.service.internal.support;

import org.jspecify.annotations.NullMarked;
