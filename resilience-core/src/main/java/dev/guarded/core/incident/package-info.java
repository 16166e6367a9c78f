/** A failed call, as the engine hands it to whoever reports it. */
@NullMarked
package dev.guarded.core.incident;

import org.jspecify.annotations.NullMarked;
