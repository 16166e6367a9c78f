/** Internal. Mistakes in annotations and properties, and how they are told at start-up. */
@NullMarked
package dev.guarded.autoconfigure.diagnostics;

import org.jspecify.annotations.NullMarked;
