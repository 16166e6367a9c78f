/** Guarded's public API. Start at {@link dev.guarded.Guarded}, or at {@link dev.guarded.Guards} to guard a lambda. */
@NullMarked
package dev.guarded;

import org.jspecify.annotations.NullMarked;
