/** Topics: subscribers, agreed order and feeds. */
@NullMarked
package dev.hasse.service.internal.topic;

import org.jspecify.annotations.NullMarked;
