/** The life of subscriptions, and what happens when a subscriber throws. */
@NullMarked
package dev.hasse.service.internal.callback;

import org.jspecify.annotations.NullMarked;
