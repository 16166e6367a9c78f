/** The only place that reads a clock, waits or schedules, so that tests can replace time. */
@NullMarked
package dev.guarded.core.time;

import org.jspecify.annotations.NullMarked;
