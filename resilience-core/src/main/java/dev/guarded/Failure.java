package dev.guarded;

/** What a fallback is told about the call that failed. */
public interface Failure {

    /** Returns what the last attempt threw, or an exception that describes the rejection or the failed result. */
    Throwable error();

    /** Returns the kind of failure. */
    Category category();

    /** Returns how many attempts were made; none if the call was rejected. */
    int attempts();

    /** Returns the id of the report that counts this failure. */
    String errorId();

    /** Returns text that is safe to show an end user, in the current locale. */
    String userMessage();
}
