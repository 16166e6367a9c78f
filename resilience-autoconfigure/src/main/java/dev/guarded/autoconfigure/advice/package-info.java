/** The advisors and their interceptors, and the beans and guard names that they work from. */
@NullMarked
package dev.guarded.autoconfigure.advice;

import org.jspecify.annotations.NullMarked;
