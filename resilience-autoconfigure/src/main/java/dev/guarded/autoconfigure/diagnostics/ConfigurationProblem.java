package dev.guarded.autoconfigure.diagnostics;

/**
 * One thing that is wrong.
 *
 * @param subject the key or method, with its file and line where known
 */
public record ConfigurationProblem(String subject, String problem, String fix) {

    @Override
    public String toString() {
        return subject + ": " + problem + " " + fix;
    }
}
