package dev.faultline.analyzer.batch;

import dev.faultline.analyzer.config.SmallFiles;
import dev.faultline.models.settings.SettingException;
import dev.faultline.reports.study.MarkdownPage;
import dev.faultline.reports.study.Study;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Map;
import java.util.Set;

/** The user's page that {@code --markdown} names. */
final class MarkdownFile {
  private static final String UNDECODED = Character.toString(0xfffd);

  private final Path file;
  private final String studyName;

  /** Finds the page's mistakes before any job runs. */
  MarkdownFile(Path file, String studyName) {
    this.file = file;
    this.studyName = studyName;
    read();
    if (!Files.isWritable(file)) {
      throw new SettingException("cannot write to " + file + "; change its permissions");
    }
  }

  /**
   * Reads the page anew, since it may have been edited meanwhile. Returns what to tell the user.
   */
  String fill(Study study, Path folder) {
    MarkdownPage.Filled filled = read().fill(study, folder);
    try {
      for (Map.Entry<String, String> chart : filled.charts().entrySet()) {
        StudyFolder.replace(file.toAbsolutePath().resolveSibling(chart.getKey()), chart.getValue());
      }
      Set<PosixFilePermission> permissions = Files.getPosixFilePermissions(file);
      StudyFolder.replace(file.toRealPath(), filled.text());
      Files.setPosixFilePermissions(file, permissions);
    } catch (IOException failure) {
      throw new BatchException(
          "cannot write beside "
              + file
              + ": "
              + SmallFiles.reason(failure)
              + ". Check its folder's permissions and free space",
          failure);
    }
    return "wrote the tables of " + file;
  }

  String leftAlone() {
    return "left " + file + " as it was, since jobs failed";
  }

  private MarkdownPage read() {
    String text = SmallFiles.read(file, "page");
    if (text.contains(UNDECODED)) {
      throw new SettingException(
          file + " has characters that writing it again would lose; save it as UTF-8");
    }
    return new MarkdownPage(file.toString(), text, studyName);
  }
}
