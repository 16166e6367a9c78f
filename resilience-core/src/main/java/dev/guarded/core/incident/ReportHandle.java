package dev.guarded.core.incident;

import dev.guarded.Outcome;

/** A failure that has its error id and awaits its outcome. */
public interface ReportHandle {

    /** Returns the id of the report that counts the failure. */
    String errorId();

    /** Tells what the caller got. */
    void close(Outcome outcome);

    /** Returns a filing that sends nothing more. */
    static ReportHandle under(String errorId) {
        return new ReportHandle() {
            @Override
            public String errorId() {
                return errorId;
            }

            @Override
            public void close(Outcome outcome) {}
        };
    }
}
