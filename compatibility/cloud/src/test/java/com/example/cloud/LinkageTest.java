package com.example.cloud;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.Handle;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.asm.Type;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.util.ReflectionUtils;

/** Finds a method that the versions on this class path lack, even on a path that no other test takes. */
class LinkageTest {

    private final Set<String> missing = new TreeSet<>();
    private final Set<String> linked = new HashSet<>();

    @Test
    void everyMethodThatGuardedCallsExists() throws IOException {
        for (Resource resource :
                new PathMatchingResourcePatternResolver().getResources("classpath*:dev/guarded/**/*.class")) {
            new ClassReader(resource.getContentAsByteArray()).accept(new Calls(), ClassReader.SKIP_FRAMES);
        }

        assertThat(missing).isEmpty();
        assertThat(linked).contains("io.github.resilience4j.circuitbreaker.CircuitBreaker", "io.sentry.IScopes");
    }

    private void link(String internalName, String method, String descriptor) {
        String owner = internalName.replace('/', '.');
        if (owner.matches("(java|dev\\.guarded)\\..*|\\[.*")) {
            return;
        }
        try {
            Class<?> type = Class.forName(owner, false, getClass().getClassLoader());
            linked.add(owner);
            boolean found = method.equals("<init>")
                    ? Stream.of(type.getDeclaredConstructors())
                            .map(Type::getConstructorDescriptor)
                            .anyMatch(descriptor::equals)
                    : Stream.of(type.getMethods(), ReflectionUtils.getAllDeclaredMethods(type))
                            .flatMap(Stream::of)
                            .anyMatch(declared -> declared.getName().equals(method)
                                    && Type.getMethodDescriptor(declared).equals(descriptor));
            if (!found) {
                missing.add(owner + "." + method + descriptor);
            }
        } catch (ClassNotFoundException | LinkageError | IllegalStateException absent) {
            // The other libraries are optional.
            if (owner.matches("io\\.(github\\.resilience4j|sentry)\\..*")) {
                missing.add(owner);
            }
        }
    }

    private final class Calls extends ClassVisitor {

        Calls() {
            super(SpringAsmInfo.ASM_VERSION);
        }

        @Override
        public MethodVisitor visitMethod(
                int access, String name, String descriptor, String signature, String[] exceptions) {
            return new MethodVisitor(api) {
                @Override
                public void visitMethodInsn(int opcode, String owner, String method, String type, boolean isInterface) {
                    link(owner, method, type);
                }

                @Override
                public void visitInvokeDynamicInsn(String method, String type, Handle bootstrap, Object... arguments) {
                    if (arguments.length > 1 && arguments[1] instanceof Handle target) {
                        link(target.getOwner(), target.getName(), target.getDesc());
                    }
                }
            };
        }
    }
}
