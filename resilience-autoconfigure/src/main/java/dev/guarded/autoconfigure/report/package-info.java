/** Wires the reporting pipeline, and delivers to a webhook. */
@NullMarked
package dev.guarded.autoconfigure.report;

import org.jspecify.annotations.NullMarked;
