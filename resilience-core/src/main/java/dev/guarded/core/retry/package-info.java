/** Decides whether a failed attempt is repeated: whether that is safe, whether it is worth the load, and after how long. */
@NullMarked
package dev.guarded.core.retry;

import org.jspecify.annotations.NullMarked;
