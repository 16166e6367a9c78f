/** The shop. Each of its backend calls shows another way to handle a failure. */
@NullMarked
package dev.guarded.demo.shop;

import org.jspecify.annotations.NullMarked;
