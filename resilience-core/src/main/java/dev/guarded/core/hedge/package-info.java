/** Decides when a slow attempt gets a twin, and bounds how many do. */
@NullMarked
package dev.guarded.core.hedge;

import org.jspecify.annotations.NullMarked;
