package dev.guarded.core.registry;

/** The application's code that takes instances from Resilience4j's registries by name, at its first call. */
@FunctionalInterface
public interface RegistryUsage {

    /** There is no such code. */
    RegistryUsage NONE = (kind, name) -> false;

    /**
     * Returns whether such code may ask for this name, and expects the registry to make the instance.
     *
     * @param kind the instance's interface, such as {@code CircuitBreaker}
     */
    boolean mayAskFor(Class<?> kind, String name);
}
