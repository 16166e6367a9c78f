package dev.guarded.autoconfigure.transaction;

import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Tells whether spring-tx is present, without which {@link SpringTransactions} cannot be loaded. */
public final class TransactionSupport {

    private TransactionSupport() {}

    public static boolean isPresent(@Nullable ClassLoader loader) {
        return ClassUtils.isPresent("org.springframework.transaction.TransactionDefinition", loader);
    }
}
