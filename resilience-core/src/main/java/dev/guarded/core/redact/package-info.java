/** Removes secrets and personal data from text, in time linear in its length. */
@NullMarked
package dev.guarded.core.redact;

import org.jspecify.annotations.NullMarked;
