/** Finds how many attempts a backend can serve at once, from their latency. Start at {@code ConcurrencyController}. */
@NullMarked
package dev.guarded.core.adaptive;

import org.jspecify.annotations.NullMarked;
