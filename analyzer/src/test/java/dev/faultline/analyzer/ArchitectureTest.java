package dev.faultline.analyzer;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.faultline.models.Schemes;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.text.TextFiles;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Holds each module and package to what it may depend on. */
class ArchitectureTest {
  private static final String ANALYZER = "dev.faultline.analyzer.";

  private static final String TESTS =
      ArchitectureTest.class.getProtectionDomain().getCodeSource().getLocation().getPath();
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains(TESTS))
          .importPackages("dev.faultline");

  @Test
  void theTraceFormatNeedsNoOtherModule() {
    mayUseOfOurs("dev.faultline.trace..", DescribedPredicate.alwaysFalse());
  }

  @Test
  void modelsKnowOnlyTheEventModelAndRangesOfAddresses() {
    mayUseOfOurs(
        "dev.faultline.models..",
        resideInAPackage("dev.faultline.trace.event..")
            .or(resideInAPackage("dev.faultline.trace.address..")));
  }

  @Test
  void reportsKnowOnlyResultRecordsAndHowToDecodeText() {
    mayUseOfOurs(
        "dev.faultline.reports..",
        resideInAPackage("dev.faultline.models.result..").or(equivalentTo(TextFiles.class)));
  }

  @Test
  void modelsDoNoInputOrOutput() {
    noClasses()
        .that()
        .resideInAPackage("dev.faultline.models..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.io..", "java.nio.file..", "java.nio.channels..")
        .check(PRODUCT);
  }

  @Test
  void chronicleStaysInsideTheTraceFormat() {
    usedOnlyBy("net.openhft..", "dev.faultline.trace..");
  }

  @Test
  void nothingDependsOnTheCommandLine() {
    usedOnlyBy("picocli..", "dev.faultline.analyzer.cli..");
    usedOnlyBy("dev.faultline.analyzer.cli..", "dev.faultline.analyzer.cli..");
  }

  @Test
  void noPackagesUseEachOtherInACircle() {
    slices()
        .matching("dev.faultline.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(equivalentTo(Schemes.class), DescribedPredicate.alwaysTrue())
        .ignoreDependency(DescribedPredicate.alwaysTrue(), equivalentTo(TraceException.class))
        .check(PRODUCT);
  }

  @Test
  void onlyTheRegistryKnowsASchemesInsides() {
    slices()
        .matching("dev.faultline.models.schemes.(*)..")
        .should()
        .notDependOnEachOther()
        .check(PRODUCT);
    noClasses()
        .that()
        .resideInAPackage("dev.faultline.models..")
        .and(
            not(resideInAPackage("dev.faultline.models.schemes..").or(equivalentTo(Schemes.class))))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.faultline.models.schemes..")
        .check(PRODUCT);
  }

  @Test
  void synchronisationIsDecidedBeforeReplayAndWithoutTheModels() {
    neverUse(List.of("order", "plan"), "dev.faultline.models..", ANALYZER + "replay..");
    neverUse(List.of("replay", "findings"), ANALYZER + "order..");
  }

  @Test
  void recordingAndAnalysisMeetOnlyInTheTrace() {
    neverUse(
        List.of("record", "describe"),
        ANALYZER + "order..",
        ANALYZER + "plan..",
        ANALYZER + "replay..",
        ANALYZER + "analysis..");
    neverUse(
        List.of("order", "plan", "replay", "findings", "analysis"),
        ANALYZER + "record..",
        ANALYZER + "describe..");
  }

  private static void neverUse(List<String> packagesOfAnalyzer, String... others) {
    for (String name : packagesOfAnalyzer) {
      noClasses()
          .that()
          .resideInAPackage(ANALYZER + name + "..")
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(others)
          .check(PRODUCT);
    }
  }

  private static void mayUseOfOurs(String module, DescribedPredicate<JavaClass> others) {
    classes()
        .that()
        .resideInAPackage(module)
        .should()
        .onlyDependOnClassesThat(
            resideInAPackage(module).or(others).or(resideOutsideOfPackage("dev.faultline..")))
        .check(PRODUCT);
  }

  private static void usedOnlyBy(String used, String user) {
    noClasses()
        .that()
        .resideOutsideOfPackage(user)
        .should()
        .dependOnClassesThat()
        .resideInAPackage(used)
        .check(PRODUCT);
  }
}
