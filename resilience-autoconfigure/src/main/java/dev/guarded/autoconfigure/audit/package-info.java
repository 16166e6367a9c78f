/** Finds annotations that have no effect, such as on a method that its own bean calls past the proxy. */
@NullMarked
package dev.guarded.autoconfigure.audit;

import org.jspecify.annotations.NullMarked;
