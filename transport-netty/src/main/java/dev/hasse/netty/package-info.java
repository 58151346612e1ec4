/** The transport over TCP or mutual TLS. */
@NullMarked
package dev.hasse.netty;

import org.jspecify.annotations.NullMarked;
