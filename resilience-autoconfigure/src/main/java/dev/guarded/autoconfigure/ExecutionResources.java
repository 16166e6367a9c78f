package dev.guarded.autoconfigure;

import java.util.concurrent.Executor;
import java.util.function.DoubleSupplier;

/** The workers and the randomness. The executor is no bean itself, since Boot's own would back off for it. */
public record ExecutionResources(Executor workers, DoubleSupplier random) {}
