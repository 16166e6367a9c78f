/** The test kit. Start at {@link dev.guarded.test.AutoConfigureGuards}. */
@NullMarked
package dev.guarded.test;

import org.jspecify.annotations.NullMarked;
