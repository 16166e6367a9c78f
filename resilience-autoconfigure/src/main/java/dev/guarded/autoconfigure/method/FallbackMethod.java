package dev.guarded.autoconfigure.method;

import dev.guarded.Failure;
import dev.guarded.autoconfigure.reactor.ReactiveCalls;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.lang.reflect.TypeVariable;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;

/**
 * One overload of a fallback that fits its guarded method.
 *
 * @param takesArguments whether it takes the guarded method's parameters
 * @param last its exception or {@link Failure} parameter
 */
record FallbackMethod(
        Method method, boolean takesArguments, @Nullable Class<?> last, Form form) {

    private static final Set<Class<?>> CATCH_ALL = Set.of(Throwable.class, Exception.class, RuntimeException.class);

    /** Returns the overload, or {@code null} if its parameters do not fit.  */
    static @Nullable FallbackMethod fit(Method candidate, Class<?> holder, Declaration guarded, ReturnType returnType) {
        int count = candidate.getParameterCount();
        int arguments = guarded.method().getParameterCount();
        Class<?> last = count == 0 ? Object.class : candidate.getParameterTypes()[count - 1];
        boolean endsInFailure = last == Failure.class
                || (Throwable.class.isAssignableFrom(last) && !Error.class.isAssignableFrom(last));
        Form form = formOf(candidate, holder, guarded, returnType);
        if ((count == arguments || (count == arguments + 1 && endsInFailure))
                && acceptsArguments(candidate, holder, guarded)) {
            return new FallbackMethod(candidate, true, count == arguments ? null : last, form);
        }
        return count == 0 || (count == 1 && endsInFailure)
                ? new FallbackMethod(candidate, false, count == 0 ? null : last, form)
                : null;
    }

    /** Returns the type of exception that it takes. */
    Class<?> handles() {
        return last == null || last == Failure.class ? Throwable.class : last;
    }

    /** Returns how far below {@code Throwable} that type is. */
    int specificity() {
        int depth = 0;
        for (Class<?> type = handles(); type != null && type != Throwable.class; type = type.getSuperclass()) {
            depth++;
        }
        return depth;
    }

    boolean isCatchAll() {
        return CATCH_ALL.contains(handles());
    }

    @Nullable
    Object invoke(Object holder, @Nullable Object[] arguments, Throwable error, Failure failure, ReturnType returnType)
            throws Throwable {
        @Nullable Object[] passed = Arrays.copyOf(arguments, method.getParameterCount());
        if (last != null) {
            passed[passed.length - 1] = last == Failure.class ? failure : error;
        }
        Object value = call(holder, passed);
        return switch (form) {
            case OWN -> returnType.fromOwnForm(value);
            case ELEMENTS -> ReactiveCalls.each(value);
            case PLAIN, UNFIT -> returnType.fromPlain(value);
        };
    }

    private @Nullable Object call(Object holder, @Nullable Object[] passed) throws Throwable {
        Class<?> declaring = method.getDeclaringClass();
        // The proxy of an HTTP interface cannot reach the default method of an interface that is not public.
        if (method.isDefault()
                && Proxy.isProxyClass(holder.getClass())
                && !Modifier.isPublic(declaring.getModifiers())) {
            return MethodHandles.privateLookupIn(declaring, MethodHandles.lookup())
                    .unreflectSpecial(method, declaring)
                    .asFixedArity()
                    .bindTo(holder)
                    .invokeWithArguments(passed);
        }
        try {
            return method.invoke(holder, passed);
        } catch (InvocationTargetException thrown) {
            throw thrown.getTargetException();
        }
    }

    private static boolean acceptsArguments(Method candidate, Class<?> holder, Declaration guarded) {
        return IntStream.range(0, guarded.method().getParameterCount())
                .allMatch(i -> accepts(
                        ResolvableType.forMethodParameter(candidate, i, holder),
                        ResolvableType.forMethodParameter(guarded.method(), i, guarded.owner())));
    }

    private static Form formOf(Method candidate, Class<?> holder, Declaration guarded, ReturnType returnType) {
        ResolvableType given = ResolvableType.forMethodReturnType(candidate, holder);
        ResolvableType wanted = returnType.valueType(guarded);
        if (returnType.isOwnForm(given.toClass())) {
            return accepts(wanted, given.getGeneric(0)) ? Form.OWN : Form.UNFIT;
        }
        if (given.toClass() == void.class) {
            return wanted.toClass() == void.class || wanted.toClass() == Void.class ? Form.PLAIN : Form.UNFIT;
        }
        if (returnType == ReturnType.FLUX
                && Iterable.class.isAssignableFrom(given.toClass())
                && accepts(wanted, given.as(Iterable.class).getGeneric(0))) {
            return Form.ELEMENTS;
        }
        return wanted.toClass() == void.class || accepts(wanted, given) ? Form.PLAIN : Form.UNFIT;
    }

    /** If a type variable is unresolved, only the raw classes are compared. */
    private static boolean accepts(ResolvableType to, ResolvableType from) {
        if (to.resolve() == null || from.resolve() == null) {
            return true;
        }
        boolean open = isOpen(to) || isOpen(from);
        return ClassUtils.isAssignable(to.toClass(), from.toClass())
                && (open || !to.hasGenerics() || to.isAssignableFrom(from));
    }

    private static boolean isOpen(ResolvableType type) {
        return Arrays.stream(type.getGenerics())
                .anyMatch(generic -> generic.resolve() == null
                        || (generic.getType() instanceof TypeVariable<?> variable
                                && variable.getGenericDeclaration() instanceof Method)
                        || (generic.hasGenerics() && generic.hasUnresolvableGenerics()));
    }

    /** How its result relates to the guarded method's. */
    enum Form {
        OWN,
        PLAIN,
        ELEMENTS,
        UNFIT
    }
}
