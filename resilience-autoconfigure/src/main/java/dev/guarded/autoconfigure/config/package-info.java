/** Reads the {@code guarded.*} properties strictly, and turns them into policies. */
@NullMarked
package dev.guarded.autoconfigure.config;

import org.jspecify.annotations.NullMarked;
