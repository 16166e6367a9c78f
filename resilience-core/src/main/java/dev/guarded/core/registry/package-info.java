/** Adopts the application's Resilience4j instances, and lists the guards' own in its registries. */
@NullMarked
package dev.guarded.core.registry;

import org.jspecify.annotations.NullMarked;
