package dev.faultline.analyzer.describe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.trace.code.InstructionFacts;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Builds test programs, and lists their instructions with objdump as an independent witness. */
final class Built {
  static final Path SOURCES =
      Path.of(System.getProperty("faultline.root"), "analyzer/src/test/resources/symbols");

  private static final Pattern LABEL = Pattern.compile("\\p{XDigit}+ <(.*)>:");
  private static final Pattern LINE = Pattern.compile(" *(\\p{XDigit}+):\t(.*)");

  /** An instruction, with objdump's symbol and text for it. */
  record Listed(long address, String symbol, String text, InstructionFacts facts) {}

  private Built() {}

  /** Runs a command, given as words with spaces between them and then as further arguments. */
  static String run(Path folder, String words, Object... more) throws Exception {
    List<String> command = new ArrayList<>(List.of(words.split(" ")));
    for (Object argument : more) {
      command.add(argument.toString());
    }
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as("%s: %s", command, output).isZero();
    return output;
  }

  static Path compile(Path folder, String compiler, Path source) throws Exception {
    run(folder, compiler, "-I", SOURCES.resolve("include"), source, "-o", "program");
    return folder.resolve("program");
  }

  static List<Listed> list(Symbolizer symbolizer, Path binary) throws Exception {
    List<Listed> bare = new ArrayList<>();
    String symbol = "";
    String listing = run(binary.getParent(), "objdump -d -Mintel --no-show-raw-insn", binary);
    for (String line : listing.lines().toList()) {
      Matcher match;
      if ((match = LINE.matcher(line)).matches()) {
        long address = Long.parseLong(match.group(1), 16);
        bare.add(new Listed(address, symbol, match.group(2), InstructionFacts.UNKNOWN));
      } else if ((match = LABEL.matcher(line)).matches()) {
        symbol = match.group(1);
      }
    }
    if (bare.isEmpty()) {
      throw new IOException("objdump listed nothing in " + binary);
    }
    List<InstructionFacts> facts =
        symbolizer.describe(binary, bare.stream().mapToLong(Listed::address).toArray());
    List<Listed> listed = new ArrayList<>();
    for (Listed each : bare) {
      listed.add(new Listed(each.address(), each.symbol(), each.text(), facts.get(listed.size())));
    }
    return listed;
  }
}
