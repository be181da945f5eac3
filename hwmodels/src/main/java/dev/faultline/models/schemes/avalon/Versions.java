package dev.faultline.models.schemes.avalon;

/**
 * Valor's metadata. Nothing shared says who has read a variable. A variable has a version, which
 * each region's first write increments, and a thread logs the version that it reads. At the
 * region's end, a version that has moved for any reason but the region's own write is a read-write
 * conflict.
 *
 * <p>A word holds the version above the last writer's id.
 */
final class Versions implements Metadata {
  private final MetadataCosts costs = new MetadataCosts(1);
  private final Exceptions exceptions;

  Versions(Exceptions exceptions) {
    this.exceptions = exceptions;
  }

  @Override
  public MetadataCosts costs() {
    return costs;
  }

  @Override
  public void read(Claim claim, long bytes, long site) {
    long[] words = claim.line.words;
    long logged = 0;
    if (words == null) {
      logged = claim.note(Touches.READ, bytes, site, 0);
    } else {
      long rest = bytes;
      while (rest != 0) {
        int version = version(words[MetadataWords.first(words, rest)]);
        long run = runOfVersion(words, rest, version);
        logged |= claim.note(Touches.READ, run, site, version);
        rest &= ~run;
      }
    }
    if (logged != 0) {
      costs.addReadEntries(claim.owner, logged);
      costs.plainOperations += 2; // Appends to the log now, and validates later.
    }
  }

  @Override
  public void write(Claim claim, long bytes) {
    writeAtomically(claim.owner, claim.line, bytes);
    costs.atomicOperations++;
  }

  @Override
  public void writeAtomically(RegionThread thread, Line line, long bytes) {
    long[] words = MetadataWords.fit(line, bytes);
    int writer = thread.thread.id();
    long rest = bytes;
    while (rest != 0) {
      int index = MetadataWords.first(words, rest);
      words[index] = (long) (version(words[index]) + 1) << Integer.SIZE | writer;
      rest &= ~MetadataWords.granule(words, index);
    }
  }

  @Override
  public void regionEnds(RegionThread thread) {
    for (Claim claim = thread.claims.oldest(); claim != null; claim = claim.nextOfRegion) {
      validate(claim, -1L);
    }
  }

  /** The versions are about to go, so the reads of these bytes cannot wait for the region's end. */
  @Override
  public void forget(Line line, long bytes) {
    for (Claim claim = line.claims; claim != null; claim = claim.nextOfLine) {
      validate(claim, bytes);
    }
  }

  private void validate(Claim claim, long bytes) {
    long[] words = claim.line.words;
    if (words == null) {
      return;
    }
    int reader = claim.owner.thread.id();
    long failed = 0;
    for (int entry = 0; entry < claim.count(); entry++) {
      if (claim.kind(entry) == Touches.READ) {
        failed |= changed(words, claim.bytes(entry) & bytes, claim.value(entry), reader);
      }
    }
    // A version cannot say which write changed it. The notes of overwrites are kept to name it.
    for (int entry = 0; failed != 0 && entry < claim.count(); entry++) {
      long overwritten = claim.bytes(entry) & failed;
      if (claim.kind(entry) == Touches.OVERWRITE && overwritten != 0) {
        exceptions.failedValidation(claim, overwritten, claim.value(entry), claim.site(entry));
      }
    }
  }

  /** Those of the bytes that another thread has written since the reader logged the version. */
  private static long changed(long[] words, long bytes, int logged, int reader) {
    long failed = 0;
    long rest = bytes;
    while (rest != 0) {
      int index = MetadataWords.first(words, rest);
      long granule = MetadataWords.granule(words, index);
      int writes = version(words[index]) - logged;
      if (writes != 0 && (writes != 1 || (int) words[index] != reader)) {
        failed |= rest & granule;
      }
      rest &= ~granule;
    }
    return failed;
  }

  /** The first of the bytes, and those after it up to one with another version. */
  private static long runOfVersion(long[] words, long bytes, int version) {
    long rest = bytes;
    while (rest != 0) {
      int index = MetadataWords.first(words, rest);
      if (version(words[index]) != version) {
        break;
      }
      rest &= ~MetadataWords.granule(words, index);
    }
    return bytes & ~rest;
  }

  private static int version(long word) {
    return (int) (word >>> Integer.SIZE);
  }
}
