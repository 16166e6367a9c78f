/** Reports what escapes from {@code @Async} methods, scheduled tasks and threads. Existing handlers still run. */
@NullMarked
package dev.guarded.autoconfigure.threads;

import org.jspecify.annotations.NullMarked;
