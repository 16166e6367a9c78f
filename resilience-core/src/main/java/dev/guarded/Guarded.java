package dev.guarded;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes a method an error boundary: its failures are classified, retried where that is safe, counted by a circuit
 * breaker, reported once and recovered from.
 *
 * <p>It goes on a method, class or interface of a Spring bean, or inside a composed annotation. The nearest one wins.
 * The policy comes from {@code guarded.defaults} and {@code guarded.guards.<name>}. With no recovery, the caller gets
 * the very exception that the method last threw.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface Guarded {

    /**
     * The guard's name. Methods with one name share its policy and state. The default is the class and method in kebab
     * case, such as {@code inventory-client-stock}.
     */
    String value() default "";

    /**
     * The method that answers when the call fails: {@code "method"} on the same bean, or {@code "bean::method"}.
     *
     * <p>It takes the guarded method's parameters or none, then optionally an exception or a {@link Failure}. Among
     * overloads the most specific exception type wins.
     */
    String fallback() default "";

    /** Text that is safe to show an end user, or a {@code MessageSource} code as {@code "{code}"}. */
    String message() default "";

    /** SpEL over the arguments, such as {@code "#tenant"}. Each value gets its own breaker, budget and limits. */
    String key() default "";

    /** SpEL over {@code #result}. A returned value for which it holds counts as {@link Category#UNAVAILABLE}. */
    String failWhen() default "";

    /**
     * Whether the method may run twice. If not, it is retried only when the request provably was not acted on. That
     * proof covers one request, so such a method should have one side effect.
     */
    boolean idempotent() default true;

    /** Whether failures go to the {@link ErrorReporter}s. */
    boolean report() default true;

    /** Whether failures go to the log. */
    boolean log() default true;

    /**
     * Whether a recoverable failure gives the return type's empty value: nothing, an empty {@code Optional}, collection
     * or publisher, else {@code null}. The failure is still reported.
     */
    boolean silent() default false;
}
