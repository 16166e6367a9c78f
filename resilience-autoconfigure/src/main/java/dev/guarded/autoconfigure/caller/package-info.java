/** Reads the caller's request, user and locale, and propagates them to other threads. */
@NullMarked
package dev.guarded.autoconfigure.caller;

import org.jspecify.annotations.NullMarked;
