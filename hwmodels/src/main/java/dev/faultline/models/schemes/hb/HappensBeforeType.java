package dev.faultline.models.schemes.hb;

import dev.faultline.models.result.SchemeInfo;
import java.util.List;

/** The scheme {@code hb}, which the others are compared with. */
public final class HappensBeforeType extends RaceDetectorType {
  private static final SchemeInfo INFO =
      new SchemeInfo(
          "hb",
          "Happens-before races",
          "FastTrack: Efficient and Precise Dynamic Race Detection, PLDI 2009",
          "any happens-before race",
          true,
          List.of(
              "It sees the recorded order of synchronisation, so a race that only another order"
                  + " would allow stays hidden. The scheme wcp predicts such races.",
              "The earlier side of a race is a thread's first such access of an epoch, and a write is"
                  + " forgotten once a later one has replaced it.",
              "An atomic access races only with data accesses."));

  @Override
  public SchemeInfo info() {
    return INFO;
  }

  @Override
  public boolean predicts() {
    return false;
  }

  @Override
  HappensBefore detector(AccessHistory history) {
    return new HappensBefore(history);
  }
}
