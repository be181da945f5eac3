package dev.faultline.models.schemes.arc;

import dev.faultline.models.metadata.shadow.SiteLists;

/**
 * Sets of a line's bytes that remember who added each byte first, and where. Hardware has only the
 * bytes: the rest names the two sides of an exception. A set is an int, and {@link #EMPTY} is 0.
 */
final class ByteSets {
  static final int EMPTY = SiteLists.EMPTY;

  /** An entry's key is the whole set so far, and its tag is the thread. */
  final SiteLists lists;

  ByteSets(SiteLists lists) {
    this.lists = lists;
  }

  long bytes(int set) {
    return lists.key(set);
  }

  int add(int set, long bytes, int thread, long site) {
    long before = bytes(set);
    if ((bytes & ~before) == 0) {
      return set;
    }
    boolean sameSource = lists.site(set) == site && lists.tag(set) == thread;
    return lists.push(sameSource ? lists.rest(set) : set, before | bytes, site, thread);
  }

  int union(int set, int other) {
    return set == EMPTY ? other : addAll(set, other, -1);
  }

  int without(int set, long bytes) {
    return (bytes(set) & bytes) == 0 ? set : addAll(EMPTY, set, ~bytes);
  }

  /** The site that added the lowest of these bytes, which the set must have. */
  long site(int set, long bytes) {
    return lists.site(entry(set, Long.lowestOneBit(bytes)));
  }

  int thread(int set, long bytes) {
    return lists.tag(entry(set, Long.lowestOneBit(bytes)));
  }

  private int entry(int set, long bit) {
    int entry = set;
    while ((bytes(lists.rest(entry)) & bit) != 0) {
      entry = lists.rest(entry);
    }
    return entry;
  }

  private int addAll(int set, int other, long wanted) {
    if (other == EMPTY) {
      return set;
    }
    int older = addAll(set, lists.rest(other), wanted);
    long own = bytes(other) & ~bytes(lists.rest(other));
    return add(older, own & wanted, lists.tag(other), lists.site(other));
  }
}
