package dev.faultline.reports.digest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.SharedLine.Occupant;
import dev.faultline.models.result.SharedLine.Pair;
import dev.faultline.models.result.SharedLine.Side;
import dev.faultline.models.result.SharedLine.Use;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.Samples;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CureTest {
  private static final Variable SUMS = Samples.global("sums", 0, 24);

  @ParameterizedTest
  @ValueSource(ints = {4, 8, 12, 16})
  void elementsArePaddedToALine(int stride) {
    Cure cure = Cure.of(Samples.counters("hits", "a.c", stride), 64);
    assertThat(cure.kind()).isEqualTo(Cure.Kind.PAD_ELEMENTS);
    assertThat(cure.paddingBytes()).isEqualTo(64 - stride);
  }

  @ParameterizedTest
  @CsvSource({
    "a.c, { _Alignas(64) T value; }",
    "a.cc, struct alignas(64) Padded",
    "a.h, __attribute__((aligned(64)))",
    "a.f90, padded and aligned to 64 bytes"
  })
  void theCodeIsInTheProgramsLanguage(String file, String code) {
    assertThat(Cure.of(Samples.counters("hits", file, 4), 64).advice()).contains(code);
  }

  @Test
  void aThreadThatClearsTheWholeArrayDoesNotHideItsElements() {
    List<Use> uses =
        List.of(writes(0, 0xffffff), writes(1, 0xff), writes(2, 0xff00), writes(3, 0xff0000));
    assertThat(cure(List.of(new Occupant(0, SUMS)), uses, pair(SUMS, 16, "", 0, "")).advice())
        .startsWith("Threads write neighbouring 8-byte elements of sums.");
  }

  @Test
  void evenlySpacedMembersAreNoElements() {
    List<Use> uses = List.of(writes(1, 0xff), writes(2, 0xff00), writes(3, 0xff0000));
    Cure cure =
        cure(
            List.of(new Occupant(0, SUMS)),
            uses,
            pair(SUMS, 0, "sums.a", 8, "sums.b"),
            pair(SUMS, 16, "sums.c", 0, "sums.a"));
    assertThat(cure.kind()).isEqualTo(Cure.Kind.SPLIT_VARIABLE);
    assertThat(cure.advice())
        .endsWith("put `_Alignas(64)` before the member `b` and the member `c`.");
  }

  @Test
  void neighbouringVariablesAreSeparated() {
    Variable a = Samples.global("a", 0, 4);
    List<Occupant> both = List.of(new Occupant(0, a), new Occupant(4, Samples.global("b", 0, 4)));
    Cure cure = cure(both, List.of(writes(1, 0xf), new Use(2, 0xf0, 0)), pair(a, 4, "", 0, ""));
    assertThat(cure.kind()).isEqualTo(Cure.Kind.SEPARATE_VARIABLES);
    assertThat(cure.advice()).contains("a and b", "`_Alignas(64)` before each definition");
  }

  @Test
  void aLibrarysDataIsNotForTheProgramToAlign() {
    Variable theirs = new Variable(Variable.Kind.GLOBAL, "stdout", 0, 8, List.of(), true);
    Occupant own = new Occupant(0, Samples.global("a", 0, 4));
    List<Use> uses = List.of(writes(1, 0xf), new Use(2, 0xff00, 0));
    assertThat(
            cure(List.of(own, new Occupant(8, theirs)), uses, pair(theirs, 8, "", 0, "")).advice())
        .startsWith("The variable a needs cache lines of its own. Wrap its type");
    assertThat(cure(List.of(new Occupant(0, theirs)), uses, pair(theirs, 8, "", 0, "")).advice())
        .contains("local copy");
  }

  @Test
  void twoSharesOfAnArrayAreSplitWhereTheyMeet() {
    Variable grid = new Variable(Variable.Kind.HEAP, "grid", 4096, 1 << 20, List.of());
    List<Use> uses = List.of(writes(1, 0xffffff), writes(2, ~0xffffffL));
    Cure cure = cure(List.of(new Occupant(0, grid)), uses, pair(grid, 40, "", 8, ""));
    assertThat(cure.paddingBytes()).isEqualTo(40);
    assertThat(cure.advice()).contains("byte 4120 of the grid", "aligned_alloc(64");
  }

  private static Use writes(int thread, long bytes) {
    return new Use(thread, 0, bytes);
  }

  private static Pair pair(
      Variable variable, int offset, String member, int otherOffset, String otherMember) {
    AccessSite site = Samples.access(1, "f", "a.c", 1);
    List<Integer> threads = List.of(0, 1, 2, 3);
    return new Pair(
        ExceptionKind.WAW,
        1,
        variable,
        offset,
        site,
        otherOffset,
        site,
        new Side(threads, 1L << offset, member),
        new Side(threads, 1L << otherOffset, otherMember));
  }

  private static Cure cure(List<Occupant> variables, List<Use> uses, Pair... pairs) {
    return Cure.of(new SharedLine(0x1000, 1, 0, variables, uses, List.of(pairs)), 64);
  }
}
