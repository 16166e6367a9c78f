package dev.guarded.core.report;

/** What has become of the failures that were meant for one reporter since start-up. A folded report counts all of its own. */
public record ReporterCounts(String name, long delivered, long dropped, long queued) {}
