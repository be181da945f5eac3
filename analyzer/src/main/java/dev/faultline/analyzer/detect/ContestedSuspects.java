package dev.faultline.analyzer.detect;

import dev.faultline.analyzer.order.survey.Contested;
import dev.faultline.models.schemes.hb.SuspectWords;
import org.jspecify.annotations.Nullable;

/** The first pass's suspects, as a survey asks for them. */
public record ContestedSuspects(SuspectWords words) implements Contested {
  /** Null if there are none. */
  public static @Nullable Contested of(SuspectWords words) {
    return words.count() == 0 ? null : new ContestedSuspects(words);
  }

  @Override
  public boolean meetAny(long address, long bytes) {
    return words.meetAny(address, bytes);
  }

  @Override
  public boolean isOverwritten(long address) {
    return words.isOverwritten(address);
  }
}
