/** Internal. What is known of a call's caller, such as its request, user and locale, and how that follows the call. */
@NullMarked
package dev.guarded.autoconfigure.caller;

import org.jspecify.annotations.NullMarked;
