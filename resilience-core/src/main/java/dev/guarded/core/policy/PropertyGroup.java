package dev.guarded.core.policy;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Declares a group of properties whose key or record does not follow from the component's name and type. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface PropertyGroup {

    String key();

    /** The record that declares the properties. If the component has another type, it is a {@code Supplier} of that. */
    Class<? extends Record> type();
}
