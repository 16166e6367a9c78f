/** Internal. What guards need to know about Spring's transactions. Loaded only when they are present. */
@NullMarked
package dev.guarded.autoconfigure.transaction;

import org.jspecify.annotations.NullMarked;
