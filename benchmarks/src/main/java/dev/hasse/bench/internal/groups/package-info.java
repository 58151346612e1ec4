/** What many groups in one process cost, and how much they disturb each other. */
@NullMarked
package dev.hasse.bench.internal.groups;

import org.jspecify.annotations.NullMarked;
