/** Internal. How long to wait before a retry, and how many retries a backend can bear. */
@NullMarked
package dev.guarded.core.retry;

import org.jspecify.annotations.NullMarked;
