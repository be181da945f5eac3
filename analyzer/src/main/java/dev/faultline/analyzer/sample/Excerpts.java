package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.analyzer.replay.Cut;
import dev.faultline.analyzer.replay.Excerpt;

/**
 * Makes the excerpts for pieces of a profiled run, in ascending order, by following its touches.
 */
public final class Excerpts {

  private final RunProfile profile;
  private final CacheSizes caches;

  private final History history;

  private int nextSection;

  public Excerpts(RunProfile profile, CacheSizes caches) {
    this.profile = profile;
    this.caches = caches;
    history = new History(caches);
  }

  public Excerpt of(int number) {
    Piece piece = profile.pieces.get(number);
    int leadIn = 2 * number;
    followUpTo(leadIn);
    LongHashSet touched = new LongHashSet();
    for (int section = leadIn; section <= leadIn + 2; section++) {
      profile.log.read(section, touch -> touched.add(touch.line));
    }
    PastUses uses = new PastUses(piece.leadIn, history, touched, caches.privateLines());
    followUpTo(leadIn + 1);
    Recall recall = new Recall(uses, history, profile.stragglers.needlessShare());
    Cut end = number + 1 < profile.pieces.size() ? profile.pieces.get(number + 1).start : null;
    return new Excerpt(profile.scheduler, piece.leadIn.cut(), piece.start, end, recall);
  }

  private void followUpTo(int section) {
    for (; nextSection < section; nextSection++) {
      profile.log.read(nextSection, history::add);
    }
  }
}
