/** Behaviour under faults: real HTTP on loopback, under open-loop load that ends by itself. */
@NullMarked
package dev.guarded.benchmarks.load;

import org.jspecify.annotations.NullMarked;
