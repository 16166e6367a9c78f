/** The {@code guarded} endpoint, the console page and the health indicator. */
@NullMarked
package dev.guarded.autoconfigure.actuator;

import org.jspecify.annotations.NullMarked;
