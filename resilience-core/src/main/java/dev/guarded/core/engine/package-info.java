/** Takes a call through its steps. {@code Call} makes every decision, and the drivers only run work and wait. */
@NullMarked
package dev.guarded.core.engine;

import org.jspecify.annotations.NullMarked;
