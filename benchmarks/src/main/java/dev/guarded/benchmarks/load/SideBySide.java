package dev.guarded.benchmarks.load;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Runs a few trials at the same time. They mostly wait, so they hardly compete for the processor. */
final class SideBySide {

    private SideBySide() {}

    /** Returns each subject's result, in the subjects' order. */
    static <S, R> Map<S, R> run(List<S> subjects, Run<S, R> trial) throws InterruptedException, ExecutionException {
        ExecutorService threads =
                new ThreadPoolExecutor(0, subjects.size(), 0, TimeUnit.SECONDS, new SynchronousQueue<>());
        try {
            List<Future<R>> ended = threads.invokeAll(subjects.stream()
                    .<Callable<R>>map(subject -> () -> trial.of(subject))
                    .toList());
            Map<S, R> results = new LinkedHashMap<>();
            for (int index = 0; index < subjects.size(); index++) {
                results.put(subjects.get(index), ended.get(index).get());
            }
            return results;
        } finally {
            threads.shutdownNow();
        }
    }

    /** One subject's trial. */
    @FunctionalInterface
    interface Run<S, R> {

        R of(S subject) throws Exception;
    }
}
