package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.config.SmallFiles;
import dev.faultline.analyzer.rules.RuleWriter;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Finding;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** The file of {@code --gen-rules}. It may hold the user's own rules, so none is replaced. */
record GeneratedRules(Path file) {
  /** Refuses a file that cannot be written, before anything runs. */
  void check() {
    Path folder = file.toAbsolutePath().getParent();
    if (Files.isDirectory(file) || folder == null) {
      throw new UsageException("--gen-rules: " + file + " is a folder; name a new file");
    }
    if (Files.isRegularFile(file) && file.toFile().length() > 0) {
      throw new UsageException("--gen-rules: " + file + " exists; remove it, or name a new file");
    }
    while (!Files.exists(folder) && folder.getParent() != null) {
      folder = folder.getParent();
    }
    if (!Files.isDirectory(folder) || !Files.isWritable(Files.exists(file) ? file : folder)) {
      throw new UsageException("--gen-rules: cannot write " + file + "; choose another place");
    }
  }

  /** It appends, in case the file has appeared in the meantime. */
  void write(Analysis analysis) {
    List<Finding> races =
        analysis.schemes().stream().flatMap(result -> result.findings().stream()).toList();
    String text = RuleWriter.textFor(analysis.bugs().found(), races);
    try {
      Path folder = file.toAbsolutePath().getParent();
      if (folder != null && !Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      Files.writeString(file, text, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (IOException failure) {
      throw new UncheckedIOException(
          new IOException("cannot write " + file + ": " + SmallFiles.reason(failure), failure));
    }
  }
}
