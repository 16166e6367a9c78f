/** Folds, redacts and delivers reports, off the caller's thread and in bounded memory. */
@NullMarked
package dev.guarded.core.report;

import org.jspecify.annotations.NullMarked;
