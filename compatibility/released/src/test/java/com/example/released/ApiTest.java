package com.example.released;

import static org.assertj.core.api.Assertions.assertThat;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.config.Options;
import japicmp.filter.JavadocLikePackageFilter;
import japicmp.model.AccessModifier;
import japicmp.model.JApiChangeStatus;
import japicmp.model.JApiClass;
import japicmp.output.OutputFilter;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ApiTest {

    @ParameterizedTest
    @ValueSource(strings = {"dev.guarded", "dev.guarded.test"})
    void theReleasedApiStands(String api) {
        assertThat(Build.CURRENT.jars()).doesNotContainAnyElementsOf(Build.RELEASED.jars());

        List<JApiClass> released = compare(api).stream()
                .filter(type -> type.getChangeStatus() != JApiChangeStatus.NEW)
                .toList();

        assertThat(released).as("The released types of %s", api).isNotEmpty();
        assertThat(released.stream().flatMap(ApiBreaks::in).toList())
                .as("Breaks in %s", api)
                .isEmpty();
    }

    private static List<JApiClass> compare(String api) {
        JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
        options.setAccessModifier(AccessModifier.PROTECTED);
        options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
        options.setOldClassPath(Build.RELEASED.classpath());
        options.setNewClassPath(Build.CURRENT.classpath());
        boolean withoutSubpackages = true;
        options.getFilters().getIncludes().add(new JavadocLikePackageFilter(api, withoutSubpackages));
        List<JApiClass> types =
                new JarArchiveComparator(options).compare(archives(Build.RELEASED), archives(Build.CURRENT));

        // The comparison lists private and package-private parts too.
        Options visible = Options.newDefault();
        visible.setAccessModifier(AccessModifier.PROTECTED);
        new OutputFilter(visible).filter(types);
        return types;
    }

    private static List<JApiCmpArchive> archives(Build build) {
        return build.jars().stream()
                .map(jar -> new JApiCmpArchive(jar, build.name()))
                .toList();
    }
}
