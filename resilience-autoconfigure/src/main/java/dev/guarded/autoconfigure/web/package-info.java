/** Internal. What the web boundary decides, on either stack: problem details and browser errors. */
@NullMarked
package dev.guarded.autoconfigure.web;

import org.jspecify.annotations.NullMarked;
