package dev.guarded.demo.backend;

/** The event of a backend being switched to {@code overloaded}, and a view of how that goes on. */
public final class Overload {

    private final String name;
    private final Backend backend;

    Overload(String name, Backend backend) {
        this.name = name;
        this.backend = backend;
    }

    /** Returns the backend's name. */
    public String name() {
        return name;
    }

    /** Returns whether the backend is still overloaded. */
    public boolean lasts() {
        return backend.mode() == Mode.OVERLOADED;
    }

    /** Returns whether the backend is healthy again. */
    public boolean healed() {
        return backend.mode() == Mode.HEALTHY;
    }

    /** Makes the backend healthy. */
    public void heal() {
        backend.switchTo(Mode.HEALTHY);
    }
}
