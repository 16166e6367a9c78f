/** Internal. Changes to running guards, by an operator's command or a refresh of the configuration. */
@NullMarked
package dev.guarded.autoconfigure.steer;

import org.jspecify.annotations.NullMarked;
