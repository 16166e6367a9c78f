package dev.guarded.core.engine;

import dev.guarded.core.classify.Classifier;
import dev.guarded.core.host.Ambient;
import dev.guarded.core.host.Messages;
import dev.guarded.core.host.Rehearsal;
import dev.guarded.core.host.Tracing;
import dev.guarded.core.host.Transactions;
import dev.guarded.core.incident.IncidentSink;
import dev.guarded.core.lane.Registries;
import dev.guarded.core.lane.SharedLimits;
import dev.guarded.core.nest.Nesting;
import dev.guarded.core.time.TimeSource;
import java.util.concurrent.Executor;
import java.util.function.DoubleSupplier;

/** What all guards share. Time, threads and randomness come from outside, so that tests can hold them still. */
public record Engine(
        TimeSource time,
        DoubleSupplier random,
        Executor workers,
        Classifier classifier,
        Nesting nesting,
        IncidentSink incidents,
        Registries registries,
        SharedLimits sharedLimits,
        Ambient ambient,
        Transactions transactions,
        Messages messages,
        Tracing tracing,
        Rehearsal rehearsal) {}
