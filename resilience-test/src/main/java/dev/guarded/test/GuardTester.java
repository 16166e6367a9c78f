package dev.guarded.test;

import static java.util.Objects.requireNonNull;

import dev.guarded.ErrorReport;
import dev.guarded.core.engine.GuardRuntime;
import java.util.List;
import java.util.function.Supplier;
import org.assertj.core.api.AssertProvider;

/** One guard in a test. Pass it to AssertJ's {@code assertThat}. */
public final class GuardTester implements AssertProvider<GuardAssert> {

    final GuardRuntime guard;
    final Recorder.OfGuard recorded;

    private final Supplier<List<ErrorReport>> allReports;

    GuardTester(GuardRuntime guard, Recorder.OfGuard recorded, Supplier<List<ErrorReport>> allReports) {
        this.guard = guard;
        this.recorded = recorded;
        this.allReports = allReports;
    }

    /**
     * Makes the next attempts fail with an error, without running the method. It adds to what is already planned.
     *
     * @throws IllegalArgumentException if {@code times} is below 1
     */
    public GuardTester failNext(int times, Throwable error) {
        if (times < 1) {
            throw new IllegalArgumentException("times must be at least 1, but is " + times);
        }
        recorded.plan(times, requireNonNull(error, "error"));
        return this;
    }

    /** Opens the circuit breaker, so that every call is rejected for the rest of the test. */
    public GuardTester forceOpen() {
        guard.partitions().forceOpen();
        return this;
    }

    @Override
    public GuardAssert assertThat() {
        return new GuardAssert(this);
    }

    @Override
    public String toString() {
        return "guard '" + guard.name() + "'";
    }

    List<ErrorReport> reports() {
        return allReports.get().stream()
                .filter(report -> report.path().contains(guard.name()))
                .toList();
    }
}
