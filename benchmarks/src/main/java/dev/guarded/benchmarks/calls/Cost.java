package dev.guarded.benchmarks.calls;

/** The time and the allocation of one call, as one fork measured them. */
record Cost(double nanos, double bytes) {}
