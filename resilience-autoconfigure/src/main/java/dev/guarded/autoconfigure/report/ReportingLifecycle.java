package dev.guarded.autoconfigure.report;

import dev.guarded.core.report.ReportPipeline;
import org.springframework.context.SmartLifecycle;

/** Delivers what is pending once the web server has stopped, and before any bean is destroyed. */
final class ReportingLifecycle implements SmartLifecycle {

    private final ReportPipeline reports;

    private volatile boolean running;

    ReportingLifecycle(ReportPipeline reports) {
        this.reports = reports;
    }

    @Override
    public void start() {
        reports.start();
        running = true;
    }

    @Override
    public void stop() {
        running = false;
        reports.shutDown();
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public int getPhase() {
        return Integer.MIN_VALUE;
    }
}
