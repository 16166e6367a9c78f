/** Internal. The state that calls share, per guard or per key: breaker, retry budget, bulkhead and rate limit. */
@NullMarked
package dev.guarded.core.partition;

import org.jspecify.annotations.NullMarked;
