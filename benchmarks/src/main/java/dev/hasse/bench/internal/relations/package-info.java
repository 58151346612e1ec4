/** What a query on abstract events costs, by the size of the sets. */
@NullMarked
package dev.hasse.bench.internal.relations;

import org.jspecify.annotations.NullMarked;
