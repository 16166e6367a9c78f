package dev.guarded.autoconfigure.report;

import dev.guarded.core.report.ReportDispatcher;
import dev.guarded.core.report.ReportPipeline;
import dev.guarded.core.report.ReportingPolicy;
import dev.guarded.core.time.Nanos;
import dev.guarded.core.time.TimeSource;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.context.SmartLifecycle;

/** Delivers what is pending at shutdown: after the web server has stopped, and before the reporters are destroyed. */
final class ReportingLifecycle implements SmartLifecycle, DisposableBean {

    private final ReportPipeline reports;
    private final ReportDispatcher dispatcher;
    private final ReportingPolicy policy;
    private final TimeSource time;

    private volatile boolean running;
    private volatile long timeLeft;

    ReportingLifecycle(ReportPipeline reports, ReportDispatcher dispatcher, ReportingPolicy policy, TimeSource time) {
        this.reports = reports;
        this.dispatcher = dispatcher;
        this.policy = policy;
        this.time = time;
        this.timeLeft = policy.shutdownTimeout();
    }

    @Override
    public void start() {
        dispatcher.prepare();
        timeLeft = policy.shutdownTimeout();
        running = true;
    }

    @Override
    public void stop() {
        running = false;
        flush();
    }

    /** For failures during a start-up that failed, and in other beans' destroy methods. */
    @Override
    public void destroy() {
        flush();
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public int getPhase() {
        return Integer.MIN_VALUE;
    }

    private void flush() {
        long until = Nanos.plus(time.nanoTime(), timeLeft);
        reports.flush(timeLeft);
        timeLeft = Nanos.until(until, time.nanoTime());
    }
}
