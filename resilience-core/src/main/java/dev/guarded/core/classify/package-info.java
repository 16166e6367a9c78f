/** Classifies an exception or a returned response, for retries, the circuit breaker, recovery and reports. */
@NullMarked
package dev.guarded.core.classify;

import org.jspecify.annotations.NullMarked;
