/** Internal. Turns an exception or a returned response into the one verdict that drives everything else. */
@NullMarked
package dev.guarded.core.classify;

import org.jspecify.annotations.NullMarked;
