/** What guards that call each other know of each other, so that nothing is retried or reported twice. */
@NullMarked
package dev.guarded.core.scope;

import org.jspecify.annotations.NullMarked;
