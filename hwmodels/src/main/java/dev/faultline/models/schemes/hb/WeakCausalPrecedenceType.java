package dev.faultline.models.schemes.hb;

import dev.faultline.models.result.SchemeInfo;
import java.util.List;

/** The scheme {@code wcp}, which adds to {@code hb} the races that the order of locks hid. */
public final class WeakCausalPrecedenceType extends RaceDetectorType {
  private static final SchemeInfo INFO =
      new SchemeInfo(
          "wcp",
          "Predicted races",
          "Dynamic Race Prediction in Linear Time, PLDI 2017",
          "any happens-before race, and those that another order of locks would give",
          true,
          List.of(
              "The first race that it predicts can happen, or else the program can deadlock. Later"
                  + " ones may depend on an earlier race.",
              "It tries other orders only for exclusive locks, and only where the critical"
                  + " sections share no data."));

  @Override
  public SchemeInfo info() {
    return INFO;
  }

  @Override
  public boolean predicts() {
    return true;
  }

  @Override
  HappensBefore detector(AccessHistory history) {
    return new WeakCausalPrecedence(history);
  }
}
