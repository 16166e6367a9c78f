/** A small shop that uses the starter as an application would. */
@NullMarked
package dev.guarded.demo;

import org.jspecify.annotations.NullMarked;
