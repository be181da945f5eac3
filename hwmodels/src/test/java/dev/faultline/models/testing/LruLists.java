package dev.faultline.models.testing;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A set-associative cache for slow twins: each set is a list of lines in order of use. */
public final class LruLists {
  private final int setCount;
  private final int ways;
  private final Map<Long, List<Long>> sets = new HashMap<>();

  public LruLists(int lines, int ways) {
    setCount = lines / ways;
    this.ways = ways;
  }

  public boolean has(long line) {
    return set(line).contains(line);
  }

  /** The line that using this one would push out. */
  public @Nullable Long victim(long line) {
    return has(line) || set(line).size() < ways ? null : set(line).get(0);
  }

  public void use(long line) {
    set(line).remove(victim(line));
    remove(line);
    set(line).add(line);
  }

  public boolean remove(long line) {
    return set(line).remove(Long.valueOf(line));
  }

  private List<Long> set(long line) {
    return sets.computeIfAbsent(line % setCount, unused -> new ArrayList<>());
  }
}
