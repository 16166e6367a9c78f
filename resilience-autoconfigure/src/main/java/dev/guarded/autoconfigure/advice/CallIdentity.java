package dev.guarded.autoconfigure.advice;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The key of a stale value: bean, method, arguments and user. */
final class CallIdentity {

    private final @Nullable Object bean;
    private final Method method;
    private final @Nullable Object[] arguments;
    private final @Nullable String user;

    /** Taken at the call, so that an argument which changes later no longer finds the old value. */
    private final int hash;

    private CallIdentity(@Nullable Object bean, Method method, @Nullable Object[] arguments, @Nullable String user) {
        this.bean = bean;
        this.method = method;
        this.arguments = arguments.clone();
        this.user = user;
        this.hash = Objects.hash(System.identityHashCode(bean), method, Arrays.deepHashCode(arguments), user);
    }

    /** Returns {@code null} if the user or the arguments cannot be read, so that no value is kept or served. */
    static @Nullable CallIdentity of(
            @Nullable Object bean, Method method, @Nullable Object[] arguments, Supplier<@Nullable String> user) {
        try {
            return new CallIdentity(bean, method, arguments, user.get());
        } catch (RuntimeException | StackOverflowError unknowable) {
            return null;
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof CallIdentity that
                && hash == that.hash
                && bean == that.bean
                && method.equals(that.method)
                && Objects.equals(user, that.user)
                && Arrays.deepEquals(arguments, that.arguments);
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
