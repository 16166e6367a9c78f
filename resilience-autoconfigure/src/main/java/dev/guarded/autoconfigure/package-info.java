/** Wires the engine and the reporting pipeline. Each package below it is one subject or integration. */
@NullMarked
package dev.guarded.autoconfigure;

import org.jspecify.annotations.NullMarked;
