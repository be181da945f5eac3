package dev.faultline.reports.story;

import dev.faultline.models.result.AccessSite;
import dev.faultline.reports.digest.FalseSharing;
import java.util.List;
import java.util.Locale;

/**
 * One finding in words. Every step and remark is a sentence that stands alone, since an editor may
 * show it apart from the others.
 *
 * @param head what is wrong, and where to look first
 * @param steps the places that explain it
 * @param remarks what has no place of its own, such as the fix
 */
public record Story(Severity severity, Step head, List<Step> steps, List<String> remarks) {
  /** How grave it is, in the words that compilers and SARIF share. */
  public enum Severity {
    ERROR,
    WARNING,
    NOTE;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** How much of a place is worth showing in the terminal. */
  public enum Detail {
    PLACE,
    SOURCE,
    STACK,
    SOURCE_AND_STACK;

    public boolean hasSource() {
      return this == SOURCE || this == SOURCE_AND_STACK;
    }

    public boolean hasStack() {
      return this == STACK || this == SOURCE_AND_STACK;
    }
  }

  /** The text is in a compiler's style, with no capital and no full stop. */
  public record Step(String text, AccessSite site, Detail detail) {}

  public static Story of(FalseSharing sharing) {
    return new Story(
        Severity.WARNING,
        new Step(sharing.headline(), sharing.pair().access(), Detail.SOURCE),
        List.of(new Step(sharing.otherAccess(), sharing.pair().other(), Detail.SOURCE)),
        List.of(sharing.cure().advice()));
  }
}
