/** Real processes under load and faults, judged from outside by what they print. */
@NullMarked
package dev.hasse.soak.internal;

import org.jspecify.annotations.NullMarked;
