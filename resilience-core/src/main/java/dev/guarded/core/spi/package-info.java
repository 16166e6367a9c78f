/** What the engine needs from the framework around it, and how it contains what foreign code throws. */
@NullMarked
package dev.guarded.core.spi;

import org.jspecify.annotations.NullMarked;
