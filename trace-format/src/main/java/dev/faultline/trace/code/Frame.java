package dev.faultline.trace.code;

/**
 * A source position. Unknown text is empty and an unknown number is 0.
 *
 * @param function demangled
 * @param system whether it lies in a system library or a system header
 */
public record Frame(String function, String file, int line, int column, boolean system) {
  // The generated forms take longer to start than a short run spends in them.
  @Override
  public boolean equals(Object other) {
    return this == other
        || (other instanceof Frame that
            && line == that.line
            && column == that.column
            && system == that.system
            && function.equals(that.function)
            && file.equals(that.file));
  }

  @Override
  public int hashCode() {
    return (function.hashCode() * 31 + line) * 31 + column;
  }
}
