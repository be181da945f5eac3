package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.analyzer.replay.Cut;
import dev.faultline.analyzer.replay.Excerpt;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Makes the excerpts for pieces of a profiled run, in ascending order, by following its touches.
 */
public final class Excerpts {

  private final RunProfile profile;
  private final int[] privateLines;

  private final History history;

  private int nextSection;

  public Excerpts(RunProfile profile, List<CacheSizes> machines) {
    this.profile = profile;
    int usual = profile.caches.privateLines();
    IntStream others =
        machines.stream().mapToInt(CacheSizes::privateLines).filter(lines -> lines != usual);
    privateLines = IntStream.concat(others.distinct(), IntStream.of(usual)).toArray();
    history =
        new History(
            privateLines, machines.stream().mapToInt(CacheSizes::sharedLines).max().orElse(0));
  }

  public Excerpt of(int number) {
    Piece piece = profile.pieces.get(number);
    int leadIn = 2 * number;
    history.aimAt(piece.leadIn);
    followUpTo(leadIn);
    LongHashSet touched = new LongHashSet();
    for (int section = leadIn; section <= leadIn + 2; section++) {
      profile.log.read(section, touch -> touched.add(touch.line));
    }
    NavigableMap<Integer, PastUses> uses = new TreeMap<>();
    for (int i = 0; i < privateLines.length; i++) {
      uses.put(privateLines[i], new PastUses(piece.leadIn, history, history.caches[i], touched));
    }
    followUpTo(leadIn + 1);
    Recall recall = new Recall(uses, history, profile.stragglers.needless());
    Cut end = number + 1 < profile.pieces.size() ? profile.pieces.get(number + 1).start : null;
    return new Excerpt(profile.scheduler, piece.leadIn.cut(), piece.start, end, recall);
  }

  private void followUpTo(int section) {
    for (; nextSection < section; nextSection++) {
      profile.log.read(nextSection, history);
    }
  }
}
