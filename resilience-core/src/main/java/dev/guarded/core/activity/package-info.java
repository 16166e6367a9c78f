/** What a guard's attempts are doing now: how many run, for how long, and where. */
@NullMarked
package dev.guarded.core.activity;

import org.jspecify.annotations.NullMarked;
