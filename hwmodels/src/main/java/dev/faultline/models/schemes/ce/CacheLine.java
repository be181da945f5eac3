package dev.faultline.models.schemes.ce;

import dev.faultline.models.machine.cache.LineState;
import dev.faultline.models.metadata.shadow.SiteLists;
import org.jspecify.annotations.Nullable;

/** One slot of a cache: a line's coherence state, and its row of the access-bit table (Table 1). */
final class CacheLine {
  final PrivateCache cache;
  final int slot;
  long number;

  /** That of its first byte, which spares the test for a hit a shift. */
  long address;

  /** The directory of its line, once it has had one. */
  @Nullable DirectoryPage page;

  /** An invalid line keeps its slot only while it has local bits. */
  byte state;

  /** It is shared or owned, where plain MOESI would have it exclusive or modified. */
  boolean downgraded;

  long localRead;
  long localWrite;
  long remoteRead;
  long remoteWrite;

  /** Another cache may have some of its local bits, and must hear when the region ends. */
  boolean supplied;

  /** The global table lacks some of its local bits, or its supplied bit. */
  boolean unsaved;

  /** The slot is among those that the end of the region visits. */
  boolean listed;

  /** Its logs in the {@link SiteLog}, less what is still in the journal of its cache. */
  int readSites;

  int writeSites;

  /** Its latest entries in that journal. */
  int latestRead;

  int latestWrite;

  /** Its neighbours in the directory's list of the line's holders. */
  @Nullable CacheLine nextHolder;

  @Nullable CacheLine previousHolder;

  CacheLine(PrivateCache cache, int slot) {
    this.cache = cache;
    this.slot = slot;
  }

  boolean isValid() {
    return state != LineState.INVALID;
  }

  boolean permits(boolean write) {
    return write ? LineState.isWritable(state) : isValid();
  }

  /** Whether an access to these bytes hits, changes no state, and meets no remote bit. */
  boolean isHarmless(long bytes, boolean write) {
    return write
        ? state == LineState.MODIFIED && (bytes & (remoteRead | remoteWrite)) == 0
        : isValid() && (bytes & remoteWrite) == 0;
  }

  long localBits(boolean write) {
    return write ? localWrite : localRead;
  }

  /** Keeps no site for them. */
  void addLocalBits(boolean write, long bytes) {
    localRead |= write ? 0 : bytes;
    localWrite |= write ? bytes : 0;
    unsaved = true;
    cache.list(this);
  }

  boolean hasLocalBits() {
    return (localRead | localWrite) != 0;
  }

  boolean hasRemoteBits() {
    return (remoteRead | remoteWrite) != 0;
  }

  /** The bytes on which an access is a RAW or a WAW conflict (Table 2). */
  long writtenByOthers() {
    return remoteWrite & ~localWrite;
  }

  /** Its state on a machine without conflict exceptions. */
  byte plainState() {
    if (!downgraded) {
      return state;
    }
    return state == LineState.OWNED ? LineState.MODIFIED : LineState.EXCLUSIVE;
  }

  void enter(byte newState) {
    state = newState;
    downgraded = false;
  }

  void markSupplied() {
    unsaved |= !supplied;
    supplied = true;
    cache.list(this);
  }

  void clearLocalBits() {
    localRead = 0;
    localWrite = 0;
    latestRead = SiteJournal.NONE;
    latestWrite = SiteJournal.NONE;
    readSites = SiteLists.EMPTY;
    writeSites = SiteLists.EMPTY;
    supplied = false;
    unsaved = false;
  }
}
