package dev.guarded.autoconfigure.report;

import dev.guarded.ErrorReporter;

/** Says which reporters are used: all, unless the test kit keeps reports inside the JVM. */
@FunctionalInterface
public interface ReporterChoice {

    /** Returns whether a reporter gets reports. */
    boolean uses(ErrorReporter reporter);
}
