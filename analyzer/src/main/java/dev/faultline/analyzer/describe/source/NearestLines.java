package dev.faultline.analyzer.describe.source;

import dev.faultline.analyzer.describe.binary.Place;
import dev.faultline.analyzer.describe.binary.PlaceTable;
import dev.faultline.trace.code.Frame;
import java.util.ArrayList;
import java.util.List;

/**
 * Gives a line to code that the compiler has moved or merged. Clang leaves that with line 0, and
 * GCC leaves what it takes out of an OpenMP loop with the line of the directive.
 */
public final class NearestLines {
  private final PlaceTable places;
  private final BuiltSources sources;

  public NearestLines(PlaceTable places, BuiltSources sources) {
    this.places = places;
    this.sources = sources;
  }

  /**
   * The frames, with the nearest line that uses the object in the same way, or else the nearest.
   *
   * @param object the name of what the instruction accesses, or empty
   */
  public List<Frame> frames(long address, Place place, String object, boolean stores) {
    if (place.unit() < 0) {
      return place.frames();
    }
    Frame best = place.frames().get(0);
    if (best.line() != 0 && !isDirectiveWithout(best, object)) {
      return place.frames();
    }
    int bestFit = best.line() == 0 ? -1 : 0;
    for (Frame nearby :
        best.line() == 0
            ? places.nearbyAndBetween(address, place)
            : places.nearby(address, place)) {
      int fit = fit(nearby, object, stores);
      if (fit > bestFit) {
        best = nearby;
        bestFit = fit;
      }
    }
    List<Frame> frames = new ArrayList<>(place.frames());
    frames.set(0, best);
    return List.copyOf(frames);
  }

  /** A directive accesses only what its clauses name, unless it is an atomic one. */
  private boolean isDirectiveWithout(Frame frame, String object) {
    SourceText text = sources.text(frame.file());
    if (object.isEmpty() || !text.hasShortLine(frame.line()) || !text.isDirective(frame.line())) {
      return false;
    }
    List<String> words = text.words(frame.line(), text.lastLineOfDirective(frame.line()));
    return words.contains("omp") && !words.contains("atomic") && !words.contains(object);
  }

  /** 2 for the same use, 1 for another use, 0 for none. */
  private int fit(Frame frame, String object, boolean stores) {
    SourceText text = sources.text(frame.file());
    if (object.isEmpty() || !text.hasShortLine(frame.line())) {
      return 0;
    }
    List<Token> tokens = text.tokens(frame.line(), frame.line());
    int fit = 0;
    for (int i = 0; i < tokens.size(); i++) {
      if (tokens.get(i).is(object)) {
        int next = i + 1;
        while (Token.is(tokens, next, "[")) {
          next = Math.max(next, Token.partner(tokens, next)) + 1;
        }
        boolean assigned =
            (next < tokens.size() && tokens.get(next).assigns())
                || Token.is(tokens, i - 1, "++")
                || Token.is(tokens, i - 1, "--");
        fit = Math.max(fit, (stores ? assigned : !Token.is(tokens, next, "=")) ? 2 : 1);
      }
    }
    return fit;
  }
}
