/** Members as processes of their own on loopback, with links that can be held and cut. */
@NullMarked
package dev.hasse.cli.internal.cluster;

import org.jspecify.annotations.NullMarked;
