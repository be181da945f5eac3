package dev.faultline.analyzer.describe.members;

import dev.faultline.analyzer.describe.binary.Type.Qualifier;

/**
 * The object of a load or store.
 *
 * @param expression as in {@code box->slots[].full}; empty when only a library's names lead to it
 * @param word the last name in the expression
 * @param whole whether the access covers one scalar or atomic, and no more
 * @param shifted whether an unknown amount was added to an address that lies in no array
 */
public record Accessed(
    String expression, String word, Qualifier qualifier, boolean whole, boolean shifted) {
  public static final Accessed UNKNOWN = new Accessed("", "", Qualifier.NONE, false, false);

  /** What the expression adds to the name of a variable, if anything. */
  public String member() {
    return expression.equals(word) ? "" : expression;
  }
}
