/** Internal. Takes secrets and personal data out of text, in time linear in its length. */
@NullMarked
package dev.guarded.core.redact;

import org.jspecify.annotations.NullMarked;
