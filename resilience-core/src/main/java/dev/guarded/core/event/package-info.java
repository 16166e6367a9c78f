/** The typed events through which alerts, meters and the console follow a guard. */
@NullMarked
package dev.guarded.core.event;

import org.jspecify.annotations.NullMarked;
