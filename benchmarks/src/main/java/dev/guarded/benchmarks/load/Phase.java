package dev.guarded.benchmarks.load;

import java.time.Duration;

/** A stretch of a trial, with its rate of calls and the time that the backend works on a request. */
record Phase(Duration length, int perSecond, Duration work) {

    static Phase of(int seconds, int perSecond, int workMillis) {
        return new Phase(Duration.ofSeconds(seconds), perSecond, Duration.ofMillis(workMillis));
    }
}
