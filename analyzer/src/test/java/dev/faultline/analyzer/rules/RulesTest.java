package dev.faultline.analyzer.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.analyzer.config.SavedForms;
import dev.faultline.analyzer.rules.DeclaredFunction.Role;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class RulesTest {
  private static final Finding FINDING =
      new Finding(
          ExceptionKind.WAW,
          1,
          0x1000,
          4,
          new Variable(Variable.Kind.GLOBAL, "app::stats", 8, 32, List.of()),
          site(
              frame("app::Pool<std::pair<int, int> >::put<long>", "/src/pool.h"),
              frame("worker.part.0", "/src/my app/main.cc")),
          site(
              new SourceFrame("log_line", "", 0, 0, "/usr/lib/liblog.so.2.1", 0, false, false),
              frame("(anonymous namespace)::flush", "/src/io/flush.cc"),
              frame("main::{lambda()#1}::operator()", "/src/my app/main.cc")),
          List.of(1, 2),
          new Finding.Timeline(0, 0, true, 0),
          List.of(),
          List.of());

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          function app::Pool::put                | true
          function app::Pool<*>::put*            | true
          function app::*                        | true
          function put                           | false
          function app::Pool                     | false
          function worker                        | true
          function work                          | false
          function Worker                        | false
          function log_lin?                      | true
          function flush                         | true
          function main                          | false
          function main::{lambda()#1}::operator() | true
          file pool.h                            | true
          file ool.h                             | false
          file io/*                              | true
          file /src/my app/*.cc                  | true
          file "my app/main.cc" # quoted         | true
          file /io/*                             | false
          library liblog.so                      | true
          library /usr/lib/liblog*               | true
          library liblog.so.3                    | false
          variable app::stats                    | true
          variable app::stats+8                  | true
          variable app::stats+0                  | false
          variable worker                        | false
          innermost log_line                     | true
          innermost worker                       | false
          Race function worker                   | true
          deadlock function worker               | false
          """)
  void suppressesByAnyFrameOfEitherStack(String rule, boolean suppressed) {
    assertThat(Rules.parse("r", "suppress " + rule).suppressing(FINDING))
        .hasSize(suppressed ? 1 : 0);
  }

  @Test
  void keepsTheKindsOfRuleApart() {
    Rules rules =
        Rules.parse(
            "r", "atomic app::*\nlock worker\nsuppress variable *stats\nsuppress file *.h # old");
    assertThat(rules.suppressing(FINDING))
        .extracting(Rule::describe)
        .containsExactly("r:3: suppress variable *stats", "r:4: suppress file *.h");
    assertThat(rules.declaringAtomic("app::ready")).contains(rules.all().get(0));
    assertThat(rules.declaringAtomic("worker")).isEmpty();
    assertThat(rules.declaringAtomic("old_stats")).isEmpty();
  }

  static List<Named<byte[]>> savedForms() {
    return SavedForms.of(
        """
        # Locks
        LOCK spin_take
        Unlock\tbig::unlock 0
        allocator pool_get 2
        deallocator pool_put
        atomic prêt
        Suppress FUNCTION worker
        """);
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void readsAFileHoweverItWasSaved(byte[] bytes, @TempDir Path folder) throws IOException {
    Rules rules = Rules.read(Files.write(folder.resolve("rules"), bytes));
    assertThat(rules.declaredFunctions())
        .containsExactly(
            new DeclaredFunction(Role.LOCK, "spin_take", 1),
            new DeclaredFunction(Role.UNLOCK, "big::unlock", 0),
            new DeclaredFunction(Role.ALLOCATOR, "pool_get", 2),
            new DeclaredFunction(Role.DEALLOCATOR, "pool_put", 1));
    assertThat(rules.declaringAtomic("prêt")).isPresent();
    assertThat(rules.suppressing(FINDING)).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          supress function f | unknown rule 'supress'; did you mean 'suppress'?
          suppress func f    | unknown target 'func'; did you mean 'function'?
          suppress           | the target is missing
          suppress rase file f | unknown kind 'rase'; did you mean 'race'?
          race:worker        | this is a suppression of ThreadSanitizer's
          suppress file      | 'suppress file' needs a name
          atomic "flag       | the closing quote
          lock spin_*        | write 'lock FUNCTION [ARGUMENT]'
          lock take(int)     | write 'lock FUNCTION [ARGUMENT]'
          atomic-load GET(x) | write 'atomic-load MACRO'
          lock take 7        | the argument's number must be from 0 to 6
          allocator get 0    | the argument's number must be from 1 to 6
          """)
  void namesTheLineOfAMistake(String line, String message) {
    assertThatThrownBy(() -> Rules.parse("my.rules", "# fine\n\n" + line))
        .isInstanceOf(RulesException.class)
        .hasMessageStartingWith("my.rules:3: " + message);
  }

  @Test
  void refusesALegacyEncodingOutsideComments(@TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(folder.resolve("r"), "# café\natomic prêt", StandardCharsets.ISO_8859_1);
    assertThatThrownBy(() -> Rules.read(file))
        .hasMessageContainingAll("r:2: ", "save the file as UTF-8");
  }

  @Test
  void globsAgreeWithRegularExpressions() {
    Random random = new Random(1);
    for (int trial = 0; trial < 20_000; trial++) {
      String pattern = randomText(random, "ab*?");
      String text = randomText(random, "ab*");
      assertThat(new Glob(pattern).matches(text))
          .as("%s on %s", pattern, text)
          .isEqualTo(text.matches(pattern.replace("*", ".*").replace('?', '.')));
    }
  }

  private static String randomText(Random random, String alphabet) {
    StringBuilder text = new StringBuilder();
    random
        .ints(random.nextInt(7), 0, alphabet.length())
        .forEach(n -> text.append(alphabet.charAt(n)));
    return text.toString();
  }

  private static SourceFrame frame(String function, String file) {
    return new SourceFrame(function, file, 1, 0, "/bin/app", 0, false, false);
  }

  private static AccessSite site(SourceFrame... stack) {
    return new AccessSite(1, 0, stack[0], List.of(stack), List.of());
  }
}
