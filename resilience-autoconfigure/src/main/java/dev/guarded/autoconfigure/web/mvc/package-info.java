/** The web boundary on Spring MVC. */
@NullMarked
package dev.guarded.autoconfigure.web.mvc;

import org.jspecify.annotations.NullMarked;
