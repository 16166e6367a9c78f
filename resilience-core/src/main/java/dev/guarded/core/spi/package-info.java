/** Internal. What the engine needs from the framework around it: context, transactions and messages. */
@NullMarked
package dev.guarded.core.spi;

import org.jspecify.annotations.NullMarked;
