package dev.faultline.analyzer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Follows each walk-through. Its {@code sh} blocks must succeed, and the lines of a {@code text}
 * block must be in the output of the commands before it, where an ellipsis stands for any text.
 */
class WalkthroughIT {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(sh|text)\n(.*?)^```$");

  private static final List<String> CHECKOUT = List.of("faultline", "analyzer", "sample-traces");

  @TempDir private Path folder;

  @BeforeEach
  void linkToTheCheckout() throws IOException {
    for (String part : CHECKOUT) {
      Files.createSymbolicLink(folder.resolve(part), Workbench.ROOT.resolve(part));
    }
  }

  @AfterEach
  void unlink() throws IOException {
    for (String part : CHECKOUT) {
      Files.delete(folder.resolve(part));
    }
  }

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Workbench.ROOT.resolve("docs"))) {
      return docs.filter(page -> page.getFileName().toString().startsWith("walkthrough-")).toList();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void printsWhatThePageShows(Path page) throws IOException {
    List<MatchResult> blocks = BLOCK.matcher(Files.readString(page)).results().toList();
    assertThat(blocks).extracting(block -> block.group(1)).contains("sh", "text");
    Workbench bench = new Workbench(folder);
    String output = "";
    for (MatchResult block : blocks) {
      if (block.group(1).equals("sh")) {
        Workbench.Result result = bench.run("bash", "-ec", block.group(2)).expectSuccess();
        output = result.out() + result.err();
      } else {
        for (String line : block.group(2).lines().toList()) {
          assertThat(output).containsPattern(Pattern.quote(line).replace("…", "\\E.*\\Q"));
        }
      }
    }
  }
}
