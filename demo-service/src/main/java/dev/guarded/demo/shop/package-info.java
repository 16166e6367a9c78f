/** The shop. Each of its backend calls shows another way to fail well. */
@NullMarked
package dev.guarded.demo.shop;

import org.jspecify.annotations.NullMarked;
