/** Internal. Hints for Spring's ahead-of-time processing. */
@NullMarked
package dev.guarded.autoconfigure.aot;

import org.jspecify.annotations.NullMarked;
