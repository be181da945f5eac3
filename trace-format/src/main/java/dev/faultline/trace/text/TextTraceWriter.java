package dev.faultline.trace.text;

import dev.faultline.trace.event.AccessBits;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Writes the lines of a text trace. */
public final class TextTraceWriter {
  private static final Map<String, Integer> SORTED_FLAGS = new TreeMap<>(TextParser.FLAGS);
  private static final Pattern UNSAFE = Pattern.compile("[#\\p{Cc}]");

  private final Writer out;
  private final StringBuilder line = new StringBuilder();

  public TextTraceWriter(Writer out) {
    this.out = out;
  }

  /** Makes text from a traced program fit to be a location: no comment sign, no line end. */
  public static String location(String text) {
    return UNSAFE.matcher(text).replaceAll("?");
  }

  /** Writes an access to a numeric address, or to the named cell if the name is not empty. */
  public void access(int thread, long address, String name, int bits, String location) {
    begin(thread, AccessBits.isWrite(bits) ? "w" : "r");
    if (name.isEmpty()) {
      line.append("0x").append(Long.toHexString(address));
    } else {
      line.append(name);
    }
    if (name.isEmpty() || AccessBits.size(bits) != Long.BYTES) {
      line.append(',').append(AccessBits.size(bits));
    }
    SORTED_FLAGS.forEach(
        (flag, bit) -> {
          if ((bits & bit) != 0) {
            line.append(',').append(flag);
          }
        });
    line.append(")|").append(location);
    end();
  }

  public void operation(int thread, String keyword, String arguments) {
    operation(thread, keyword, arguments, "");
  }

  public void operation(int thread, String keyword, String arguments, String location) {
    begin(thread, keyword);
    line.append(arguments).append(")|").append(location);
    end();
  }

  private void begin(int thread, String keyword) {
    line.setLength(0);
    line.append('T').append(thread).append('|').append(keyword).append('(');
  }

  private void end() {
    try {
      out.append(line.append('\n'));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
