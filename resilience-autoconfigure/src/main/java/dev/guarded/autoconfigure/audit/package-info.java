/** Internal. Reads a bean's bytecode for calls to its own guarded methods, which bypass the proxy. */
@NullMarked
package dev.guarded.autoconfigure.audit;

import org.jspecify.annotations.NullMarked;
