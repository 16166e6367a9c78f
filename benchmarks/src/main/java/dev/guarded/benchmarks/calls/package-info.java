/** The cost of one call, with JMH, through real Spring proxies in a Boot context. */
@NullMarked
package dev.guarded.benchmarks.calls;

import org.jspecify.annotations.NullMarked;
