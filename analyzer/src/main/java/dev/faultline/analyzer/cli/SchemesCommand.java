package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.config.SchemeCatalog;
import dev.faultline.models.SchemeType;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.settings.Setting;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.commons.text.WordUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "schemes",
    description = "List the schemes, or describe some with their limits and settings.",
    footer = {"Examples:", "  faultline schemes ce", "  faultline schemes --settings"})
final class SchemesCommand implements Callable<Integer> {
  private static final int WIDTH = 100;

  @Parameters(
      paramLabel = "ID",
      split = ",",
      hideParamSyntax = true,
      completionCandidates = AnalysisOptions.SchemeIds.class,
      description = "The schemes to describe, or all.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--settings", description = "List every setting with its default.")
  private boolean listsSettings;

  @Mixin private PluginOption plugins = new PluginOption();

  private final PrintWriter out;

  SchemesCommand(Terminal terminal) {
    this.out = terminal.out();
  }

  @Override
  public Integer call() {
    SchemeCatalog catalog = plugins.catalog();
    if (!names.isEmpty()) {
      catalog.resolve(names).forEach(this::describe);
      out.println("Settings of every analysis:");
      printSettings(SchemeCatalog.settingsOf(List.of()));
    } else if (listsSettings) {
      printSettings(catalog.settings());
    } else {
      list(catalog);
    }
    return ExitStatus.DONE;
  }

  private void list(SchemeCatalog catalog) {
    int width = catalog.names().stream().mapToInt(String::length).max().orElse(0) + 2;
    for (SchemeType scheme : catalog.all()) {
      SchemeInfo info = scheme.info();
      String label = info.id() + " ".repeat(width - info.id().length());
      paragraph(label, info.title() + ": raises on " + info.raisesOn());
    }
    out.println();
    out.println("'faultline schemes ID' shows a scheme's paper, limits and settings.");
  }

  private void describe(SchemeType scheme) {
    SchemeInfo info = scheme.info();
    out.println(info.id() + ": " + info.title());
    paragraph("  Paper:     ", info.paper());
    paragraph("  Raises on: ", info.raisesOn());
    info.limits().forEach(limit -> paragraph("  Limit:     ", limit));
    out.println();
    if (!scheme.settings().isEmpty()) {
      printSettings(scheme.settings());
      out.println();
    }
  }

  private void printSettings(List<Setting<?>> settings) {
    for (Setting<?> setting : settings) {
      String value = Setting.format(setting.defaultValue());
      out.println("  " + setting.key() + "=" + value + "  (" + setting.accepts() + ")");
      paragraph("      ", setting.description());
    }
  }

  /** Wraps text so that it hangs after its label. */
  private void paragraph(String label, String text) {
    String lineBreak = "\n" + " ".repeat(label.length());
    out.println(label + WordUtils.wrap(text, WIDTH - label.length(), lineBreak, false));
  }
}
