package dev.faultline.analyzer.rules;

/** A pattern in which {@code *} stands for any text and {@code ?} for one character. */
record Glob(String pattern, boolean isQuestionMarkWild) {
  Glob(String pattern) {
    this(pattern, true);
  }

  /** Backs up only to the latest star, so that no pattern takes more than quadratic time. */
  boolean matches(String text) {
    int inPattern = 0;
    int inText = 0;
    int star = -1;
    int starEnd = 0;
    while (inText < text.length()) {
      boolean more = inPattern < pattern.length();
      if (more && pattern.charAt(inPattern) == '*') {
        star = inPattern++;
        starEnd = inText;
      } else if (more && isQuestionMarkWild && pattern.charAt(inPattern) == '?') {
        inPattern++;
        inText += Character.charCount(text.codePointAt(inText));
      } else if (more && pattern.charAt(inPattern) == text.charAt(inText)) {
        inPattern++;
        inText++;
      } else if (star >= 0) {
        inPattern = star + 1;
        inText = ++starEnd;
      } else {
        return false;
      }
    }
    return pattern.substring(inPattern).chars().allMatch(rest -> rest == '*');
  }
}
