package dev.faultline.reports.html;

import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.text.Words;
import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import java.io.IOException;
import java.io.Writer;

/** Renders the templates in src/main/jte, which escape everything that they print. */
public final class HtmlReport {
  private HtmlReport() {}

  public static void write(Digest digest, Writer out) throws IOException {
    render("report.jte", digest, out);
  }

  public static void render(String template, Object model, Writer out) throws IOException {
    String html = rendered(template, model);
    int script = html.lastIndexOf("<script>");
    out.write(Words.visibleExcept(html.substring(0, script), "\n"));
    out.write(html, script, html.length() - script);
  }

  public static String rendered(String template, Object model) {
    StringOutput text = new StringOutput();
    TemplateEngine.createPrecompiled(ContentType.Html).render(template, model, text);
    return text.toString();
  }
}
