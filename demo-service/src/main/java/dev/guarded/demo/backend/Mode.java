package dev.guarded.demo.backend;

/** How a backend behaves. */
enum Mode {
    HEALTHY,
    /** Two of every three requests get a 503. */
    FLAKY,
    /** It answers after three seconds. */
    SLOW,
    /** Every request gets a 503. */
    DOWN,
    /** Every request gets a 429 with a Retry-After of one second. */
    THROTTLING,
    /** It answers 200 with a body that is not JSON. */
    GARBAGE,
    /** A few workers serve a queue, more slowly than the shop's crowd fills it. */
    OVERLOADED
}
