package dev.guarded.core.engine;

import dev.guarded.Guard;

/** Work without arguments. A test overrides what else its method would declare. */
class TestInvocation implements Invocation {

    private final Operation operation;
    private final Guard.Work<?, ?> work;

    TestInvocation(Operation operation, Guard.Work<?, ?> work) {
        this.operation = operation;
        this.work = work;
    }

    @Override
    public Operation operation() {
        return operation;
    }

    @Override
    public Class<?> owner() {
        return getClass();
    }

    @Override
    public Object[] arguments() {
        return new Object[0];
    }

    @Override
    public Object proceed() throws Throwable {
        return work.call();
    }
}
