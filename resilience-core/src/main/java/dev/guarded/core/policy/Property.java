package dev.guarded.core.policy;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Declares a record component as a configuration property. The component's name is the key, and its type says how the
 * value is written: a {@code long} is a time. A component without this annotation is a record of further properties.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Property {

    /** The description for IDEs and the manual. */
    String doc();

    /** The default, as a user would write it. Without one, a time or count is unlimited until it is set. */
    String builtIn() default "";

    /** If empty, 1 for a number and 1ms for a time. */
    String min() default "";

    /** If empty, 100 for a {@code double}, a year for a time, and no bound for a count. */
    String max() default "";

    None none() default None.REFUSED;

    Syntax syntax() default Syntax.PLAIN;

    /**
     * The value that switches the enclosing record's feature off. A {@code @Nullable} record is null while all of its
     * properties that have such a value are at their defaults.
     */
    String off() default "";

    /** What {@code none} means for a time or count. */
    enum None {
        REFUSED,
        UNLIMITED,
        ZERO
    }

    /** How a value is written, where its type does not say. */
    enum Syntax {
        PLAIN,
        PERCENT,
        PATH
    }
}
