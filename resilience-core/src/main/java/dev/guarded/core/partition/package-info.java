/** Holds the state that calls share, for a guard and for each of its keys: breaker, retry budget and limits. */
@NullMarked
package dev.guarded.core.partition;

import org.jspecify.annotations.NullMarked;
