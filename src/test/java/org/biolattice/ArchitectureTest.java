package org.biolattice;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    /** Each may use only those before it. */
    private static final List<String> PACKAGES = List.of(
            "text",
            "checks",
            "parallel",
            "files",
            "dicom",
            "volume",
            "cube",
            "model",
            "analysis",
            "result",
            "report",
            "deidentification",
            "phantom",
            "cohort",
            "conversion",
            "archive",
            "workflow",
            "export",
            "research",
            "gateway",
            "web",
            "startup",
            "cli");

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.biolattice");

    @Test
    void dataFlowsOneWay() {
        noClasses().should().resideOutsideOfPackages(patterns(PACKAGES)).check(CLASSES);
        for (int i = 0; i + 1 < PACKAGES.size(); i++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(patterns(PACKAGES.subList(i, i + 1)))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(patterns(PACKAGES.subList(i + 1, PACKAGES.size())))
                    .check(CLASSES);
        }
    }

    @Test
    void subpackagesFormNoCycles() {
        slices().matching("org.biolattice.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @ParameterizedTest
    @CsvSource({
        "ai.djl.., model",
        "org.tensorflow.., model",
        "org.bytedeco.ffmpeg.., dicom",
        "jakarta.persistence.., archive workflow",
        "io.quarkus.., workflow gateway web startup cli",
        "picocli.., cli"
    })
    void eachFrameworkStaysInItsPackages(String framework, String allowed) {
        noClasses()
                .that()
                .resideOutsideOfPackages(patterns(List.of(allowed.split(" ", -1))))
                .should()
                .dependOnClassesThat()
                .resideInAPackage(framework)
                .check(CLASSES);
    }

    private static String[] patterns(List<String> packages) {
        return packages.stream().map(name -> "org.biolattice." + name + "..").toArray(String[]::new);
    }
}
