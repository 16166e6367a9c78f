/** Tells guards about the caller's Spring transaction, if spring-tx is present. */
@NullMarked
package dev.guarded.autoconfigure.transaction;

import org.jspecify.annotations.NullMarked;
