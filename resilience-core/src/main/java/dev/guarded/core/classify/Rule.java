package dev.guarded.core.classify;

import org.jspecify.annotations.Nullable;

/** A built-in rule for one library's exceptions. */
@FunctionalInterface
public interface Rule {

    /** Looks at one link of a cause chain. */
    @Nullable
    RuleMatch inspect(Throwable link);

    /** Returns a failure that this link holds outside its cause chain and that says more, as one that it replaced. */
    default @Nullable Throwable behind(Throwable link) {
        return null;
    }
}
