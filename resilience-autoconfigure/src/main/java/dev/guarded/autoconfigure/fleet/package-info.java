/** Shares limits, commands and states among a service's replicas, through Redis. */
@NullMarked
package dev.guarded.autoconfigure.fleet;

import org.jspecify.annotations.NullMarked;
