/** Runs the benchmarks and prints their results as Markdown. */
@NullMarked
package dev.guarded.benchmarks;

import org.jspecify.annotations.NullMarked;
