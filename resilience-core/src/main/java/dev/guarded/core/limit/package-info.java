/** Decides whether an attempt may start now. Each kind of limit is one class behind {@code Limit}. */
@NullMarked
package dev.guarded.core.limit;

import org.jspecify.annotations.NullMarked;
