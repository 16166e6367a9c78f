/** Internal. The life of a call. {@code Call} makes every decision; the drivers only run attempts and wait. */
@NullMarked
package dev.guarded.core.engine;

import org.jspecify.annotations.NullMarked;
