/** The web boundary on Spring WebFlux. */
@NullMarked
package dev.guarded.autoconfigure.web.flux;

import org.jspecify.annotations.NullMarked;
