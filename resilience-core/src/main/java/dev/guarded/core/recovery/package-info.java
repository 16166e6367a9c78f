/** Chooses what the caller of a failed call gets instead: a stale value, the fallback's value or an empty one. */
@NullMarked
package dev.guarded.core.recovery;

import org.jspecify.annotations.NullMarked;
