/** Internal. Keeps a fault in a plug-in, such as a classifier or reporter, away from the call. */
@NullMarked
package dev.guarded.core.fault;

import org.jspecify.annotations.NullMarked;
