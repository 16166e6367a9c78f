package dev.guarded.core.event;

/** Makes a listener for each guard, once, so that a call looks nothing up by name. */
@FunctionalInterface
public interface GuardObserver {

    GuardListener observe(String guard);
}
