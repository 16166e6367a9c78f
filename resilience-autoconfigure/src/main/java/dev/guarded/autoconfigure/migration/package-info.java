/** What an application that moves over from Resilience4j or Spring Retry must keep, and must be told. */
@NullMarked
package dev.guarded.autoconfigure.migration;

import org.jspecify.annotations.NullMarked;
