package dev.faultline.reports.html;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.faultline.reports.text.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Base64;

/** The style sheet and the script that every page carries inside it. */
public final class Assets {
  private static final String D3 = "/META-INF/resources/webjars/d3/7.9.0/";

  public static final String STYLE =
      resource("page.css") + resource("findings.css") + resource("timeline.css");

  public static final String SCRIPT =
      String.join(
          "\n",
          "/*! D3 is bundled under this licence:\n\n" + resource(D3 + "LICENSE") + "*/",
          resource(D3 + "dist/d3.min.js"),
          resource("axes.js"),
          resource("names.js"),
          resource("charts.js"),
          resource("study.js"),
          resource("page.js"));

  /** The browser itself then refuses every request, and every script but this one. */
  public static final String POLICY =
      "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:;"
          + " style-src 'unsafe-inline'; script-src 'sha256-"
          + Base64.getEncoder().encodeToString(Sha256.bytes(SCRIPT))
          + "'";

  private Assets() {}

  private static String resource(String name) {
    try (InputStream in = Assets.class.getResourceAsStream(name)) {
      if (in == null) {
        throw new IllegalStateException("the build lacks the resource " + name);
      }
      // A browser hashes a script after it has normalised the line ends.
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
