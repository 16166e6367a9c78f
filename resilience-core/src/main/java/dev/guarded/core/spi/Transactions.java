package dev.guarded.core.spi;

/** Looks at the transaction of the current thread. */
public interface Transactions {

    /** For an application without transactions. */
    Transactions NONE = new Transactions() {
        @Override
        public boolean active() {
            return false;
        }

        @Override
        public boolean rollbackOnly() {
            return false;
        }

        @Override
        public boolean isDatabaseFailure(Throwable error) {
            return false;
        }
    };

    /** Returns whether there is one. */
    boolean active();

    /** Returns whether it can no longer commit. */
    boolean rollbackOnly();

    /** Returns whether an error is of the kind after which a transaction cannot be trusted. */
    boolean isDatabaseFailure(Throwable error);

    /** What a guarded method does about transactions. */
    enum Use {
        /** It declares none. */
        NONE,
        /** It joins the caller's, or else begins one. */
        JOINS,
        /** It always works apart from the caller's. */
        OWN
    }
}
