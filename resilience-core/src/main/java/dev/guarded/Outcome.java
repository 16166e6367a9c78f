package dev.guarded;

/** How a call ended for its caller. */
public enum Outcome {
    /** The work gave a good value, perhaps after retries. */
    SUCCESS,
    /** The caller got the last good value. */
    STALE,
    /** The caller got the fallback's value. */
    FALLBACK,
    /** The caller got the return type's empty value. */
    SILENCED,
    /** The caller got the exception, or the result that counted as a failure. */
    FAILED,
    /** The call was interrupted or cancelled. */
    CANCELLED
}
