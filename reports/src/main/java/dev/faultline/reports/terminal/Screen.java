package dev.faultline.reports.terminal;

import dev.faultline.reports.text.Words;
import java.io.PrintWriter;

/** Where the summary goes. No control character of the traced program's gets through. */
public record Screen(PrintWriter out, boolean hasColour) {
  /** How a piece of text looks, if there is colour. */
  public enum Style {
    PLAIN("0"),
    BOLD("1"),
    ERROR("1;31"),
    WARNING("1;35"),
    NOTE("1;36");

    private final String code;

    Style(String code) {
      this.code = code;
    }
  }

  public Screen print(Style style, String text) {
    String safe = Words.visible(text);
    out.print(
        hasColour && style != Style.PLAIN ? "\033[" + style.code + "m" + safe + "\033[0m" : safe);
    return this;
  }

  public void line(Style style, String text) {
    print(style, text);
    out.println();
  }

  public void line(String text) {
    line(Style.PLAIN, text);
  }

  static String padded(String text, int width) {
    return " ".repeat(Math.max(0, width - text.length())) + text;
  }
}
