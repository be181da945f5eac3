package dev.faultline.models.schemes.ce;

import dev.faultline.models.Host;
import dev.faultline.models.metadata.shadow.SiteLists;

/**
 * Remembers which site set each local bit. Hardware has nothing like it: it names the earlier side
 * of an exception, and never decides one.
 *
 * <p>A log belongs to one bit vector of one line. An entry's key is the bits that were set before
 * its site came, so a site that goes on to further bytes of the line adds nothing.
 */
final class SiteLog {
  final SiteLists lists;

  SiteLog(SiteLists lists) {
    this.lists = lists;
  }

  /** The log after a site has added to the bits {@code before}. */
  int append(int log, long before, long site) {
    return lists.site(log) == site ? log : lists.push(log, before, site, 0);
  }

  /** The site that set a bit. */
  long siteOf(int log, long bit) {
    for (int entry = log; entry != SiteLists.EMPTY; entry = lists.rest(entry)) {
      if ((lists.key(entry) & bit) == 0) {
        return lists.site(entry);
      }
    }
    return Host.UNKNOWN;
  }

  /** The log of a vector that has lost all bits but these. */
  int retain(int log, long bits) {
    if (bits == 0) {
      return SiteLists.EMPTY;
    }
    long before = lists.key(log) & bits;
    int older = retain(lists.rest(log), before);
    return before == bits ? older : append(older, before, lists.site(log));
  }
}
