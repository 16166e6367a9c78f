package dev.guarded.core.engine;

import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Runs a call's tasks on the library's threads inside the application's decorator, as that saw the caller's thread. */
final class DecoratedTasks {

    private static final ThreadLocal<@Nullable Runnable> TASK = new ThreadLocal<>();

    private final Runnable decorated;

    private DecoratedTasks(Runnable decorated) {
        this.decorated = decorated;
    }

    /** Call this on the caller's thread. It returns {@code null} if the application has no decorator. */
    static @Nullable DecoratedTasks capture(Engine engine) {
        UnaryOperator<Runnable> decorator = engine.taskDecorator();
        try {
            return decorator == null ? null : new DecoratedTasks(decorator.apply(DecoratedTasks::runTask));
        } catch (Throwable failed) {
            return new DecoratedTasks(() -> {
                throw new IllegalStateException("It could not decorate the task", failed);
            });
        }
    }

    /** Work without its caller's tenant could do harm, so a task that the decorator does not run fails instead. */
    void run(Runnable task, Consumer<Throwable> ifNotRun) {
        TASK.set(task);
        Throwable failure = null;
        try {
            decorated.run();
        } catch (Throwable thrown) {
            failure = thrown;
        }
        boolean skipped = TASK.get() != null;
        TASK.remove();
        if (skipped) {
            ifNotRun.accept(
                    new IllegalStateException("The application's TaskDecorator did not run the guarded work", failure));
        }
    }

    private static void runTask() {
        Runnable task = TASK.get();
        TASK.remove();
        if (task != null) {
            task.run();
        }
    }
}
