/** A guard's settings as immutable values, and the annotations that declare each as a property. */
@NullMarked
package dev.guarded.core.policy;

import org.jspecify.annotations.NullMarked;
