/** Admits or rejects calls by the health of their backend. */
@NullMarked
package dev.guarded.core.breaker;

import org.jspecify.annotations.NullMarked;
