package com.example.released;

import japicmp.model.JApiChangeStatus;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiMethod;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import javassist.CtClass;
import javassist.CtField;
import javassist.CtMethod;
import javassist.Modifier;
import javassist.bytecode.AnnotationDefaultAttribute;

/** Finds what breaks the users of a released type: what japicmp calls incompatible, and what it lets pass. */
final class ApiBreaks {

    private ApiBreaks() {}

    static Stream<String> in(JApiClass type) {
        Stream<String> stricter = type.getNewClass().stream()
                .flatMap(now -> stricter(type.getOldClass().orElseThrow(), now));
        return Stream.concat(incompatibilities(type), stricter)
                .map(found -> type.getFullyQualifiedName() + ": " + found);
    }

    private static Stream<String> incompatibilities(JApiClass type) {
        return Stream.of(
                        describe(List.of(type), same -> "the type"),
                        describe(List.of(type.getSuperclass()), same -> "its superclass"),
                        describe(type.getInterfaces(), parent -> parent.getFullyQualifiedName()),
                        describe(type.getConstructors(), same -> "a constructor"),
                        describe(withoutNewAttributes(type), method -> method.getName() + "()"),
                        describe(type.getFields(), field -> field.getName()))
                .flatMap(Function.identity());
    }

    /** To japicmp, a new attribute of an annotation is an abstract method even if it has a default. */
    private static List<JApiMethod> withoutNewAttributes(JApiClass type) {
        boolean annotation = type.getOldClass().orElseThrow().isAnnotation();
        return type.getMethods().stream()
                .filter(method -> !annotation || method.getChangeStatus() != JApiChangeStatus.NEW)
                .toList();
    }

    private static <T extends JApiCompatibility> Stream<String> describe(List<T> parts, Function<T, String> name) {
        return parts.stream()
                .flatMap(part -> part.getCompatibilityChanges().stream()
                        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
                        .map(change -> name.apply(part) + " " + change.getType()));
    }

    private static Stream<String> stricter(CtClass released, CtClass now) {
        return Stream.of(
                        onlyIn(constants(now), constants(released)).map(name -> "new enum constant " + name),
                        onlyIn(duties(now), duties(released)).map(name -> "users must now supply " + name),
                        onlyIn(defaults(released), defaults(now)).map(value -> "no longer has the default " + value))
                .flatMap(Function.identity());
    }

    private static List<String> constants(CtClass type) {
        return Arrays.stream(type.getDeclaredFields())
                .filter(field -> Modifier.isEnum(field.getModifiers()))
                .map(CtField::getName)
                .toList();
    }

    /** Returns an interface's abstract methods, inherited ones too, or an annotation's attributes without a default. */
    private static List<String> duties(CtClass type) {
        return Arrays.stream(type.getMethods())
                .filter(method ->
                        type.isInterface() && Modifier.isAbstract(method.getModifiers()) && defaultOf(method) == null)
                .map(method -> method.getName() + method.getSignature())
                .toList();
    }

    private static List<String> defaults(CtClass type) {
        return Arrays.stream(type.getDeclaredMethods())
                .filter(method -> defaultOf(method) != null)
                .map(method -> method.getName() + " = " + defaultOf(method))
                .toList();
    }

    private static AnnotationDefaultAttribute defaultOf(CtMethod method) {
        return (AnnotationDefaultAttribute) method.getMethodInfo2().getAttribute(AnnotationDefaultAttribute.tag);
    }

    private static Stream<String> onlyIn(List<String> these, List<String> others) {
        return these.stream().filter(item -> !others.contains(item));
    }
}
