package dev.faultline.analyzer;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import java.util.List;
import java.util.stream.Stream;

/** Races and bugs that no program had. */
public final class Made {
  private Made() {}

  public static SourceFrame frame(String function) {
    return new SourceFrame(function, "/src/app.cc", 7, 0, "/bin/app", 0x70, false, false);
  }

  public static SourceFrame system(String function) {
    return new SourceFrame(function, "", 0, 0, "/lib/libc.so.6", 0x90, false, true);
  }

  public static AccessSite site(SourceFrame... stack) {
    SourceFrame location =
        Stream.of(stack).filter(frame -> !frame.system()).findFirst().orElse(stack[0]);
    return new AccessSite(1, 0, location, List.of(stack), List.of());
  }

  public static Variable global(String name) {
    return new Variable(Variable.Kind.GLOBAL, name, 0, 4, List.of());
  }

  public static Finding race(Variable variable, AccessSite access, AccessSite other) {
    return new Finding(
        ExceptionKind.WAW,
        1,
        0x1000,
        4,
        variable,
        access,
        other,
        List.of(1, 2),
        new Finding.Timeline(0, 0, true, 0),
        List.of(),
        List.of());
  }

  public static Bug bug(Bug.Kind kind, String role, AccessSite site) {
    return new Bug(
        kind,
        "Wrong.",
        1,
        global("mu"),
        List.of(new Finding.Related(role, site)),
        "",
        Circumstances.NONE);
  }
}
