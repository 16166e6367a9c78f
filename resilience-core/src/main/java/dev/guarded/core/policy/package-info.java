/** Internal. A guard's settings as immutable values, already checked by whoever made them. */
@NullMarked
package dev.guarded.core.policy;

import org.jspecify.annotations.NullMarked;
