/** Lets an attempt see the replies to its HTTP requests, without changing or buffering any. */
@NullMarked
package dev.guarded.autoconfigure.http;

import org.jspecify.annotations.NullMarked;
