/** Internal. Mistakes in annotations and properties, and how they are told at start-up. */
@NullMarked
package dev.guarded.autoconfigure.mistake;

import org.jspecify.annotations.NullMarked;
