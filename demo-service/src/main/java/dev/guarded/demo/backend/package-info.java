/** The shop's backends: real HTTP on loopback, each with a switch that breaks it. */
@NullMarked
package dev.guarded.demo.backend;

import org.jspecify.annotations.NullMarked;
