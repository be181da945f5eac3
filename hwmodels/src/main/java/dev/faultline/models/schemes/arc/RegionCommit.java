package dev.faultline.models.schemes.arc;

/** Ends a region in one indivisible step: pre-commit, read validation, post-commit. */
final class RegionCommit {
  long regions;
  long validatedLines;
  long preCommitCycles;
  long validationCycles;
  long postCommitCycles;

  private final SharedCache shared;
  private final ArcMessages messages;
  private final ByteSets sets;
  private final boolean defersWriteBacks;

  RegionCommit(ArcDesign design, SharedCache shared) {
    this.shared = shared;
    messages = shared.messages;
    sets = shared.sets;
    defersWriteBacks = design.defersWriteBacks();
  }

  /** A thread may have waited since its last commit, so it hears what was published meanwhile. */
  void begin(ArcCaches core) {
    if (!core.signature.isEmpty()) {
      messages.signature();
      core.closeSignature();
    }
  }

  /** Gives the cycles that it takes. */
  int commit(ArcCaches core) {
    regions++;
    int pre = preCommit(core) + shared.takeDelay();
    int validation = validateReads(core) + shared.takeDelay();
    int post = postCommit(core) + shared.takeDelay();
    preCommitCycles += pre;
    validationCycles += validation;
    postCommitCycles += post;
    shared.published.endRegion(core.thread);
    return pre + validation + post;
  }

  /** Evicts the copies that have a thread's bits, so that another thread can have the core. */
  void vacate(ArcCaches core) {
    for (int i = 0; i < core.used.size(); i++) {
      Copy copy = core.used.get(i);
      if (copy.hasBits()) {
        shared.evict(copy);
      }
      copy.inUse = false;
      copy.listed = false;
    }
    core.used.clear();
  }

  void restartCounts() {
    regions = 0;
    validatedLines = 0;
    preCommitCycles = 0;
    validationCycles = 0;
    postCommitCycles = 0;
  }

  private int preCommit(ArcCaches core) {
    int lines = 0;
    int inMemory = 0;
    for (int i = 0; i < core.used.size(); i++) {
      Copy copy = core.used.get(i);
      if (copy.writes != ByteSets.EMPTY) {
        lines++;
        inMemory += shared.obtain(copy.line, core) ? 0 : 1;
        shared.checks.checkWrites(copy);
        shared.aim.store(copy.line);
      }
    }
    return messages.preCommit(lines, inMemory);
  }

  private int validateReads(ArcCaches core) {
    int lines = 0;
    int inMemory = 0;
    boolean matched = true;
    for (int i = 0; i < core.used.size(); i++) {
      Copy copy = core.used.get(i);
      if (copy.reads != ByteSets.EMPTY && core.signature.contains(copy.line)) {
        lines++;
        inMemory += shared.obtain(copy.line, core) ? 0 : 1;
        shared.lookUpBits(copy.line);
        matched &= validate(copy);
      }
    }
    validatedLines += lines;
    messages.signature();
    if (lines > 0) {
      messages.signature();
    }
    // Nothing changes during a commit, so a second pass always matches.
    return messages.validation(lines, inMemory) + (matched ? 0 : messages.validation(lines, 0));
  }

  private boolean validate(Copy copy) {
    boolean current = shared.versions.isCurrent(copy);
    // While its writer is active, the next region must look at the line again.
    copy.doubtful = shared.checks.isBeingWritten(copy);
    if (!current) {
      messages.valuesRead(Long.bitCount(sets.bytes(copy.reads)));
    } else if (copy.doubtful) {
      messages.readBitsAskedFor();
    }
    shared.checks.checkReads(copy);
    copy.rivalled = !current && copy.writes != ByteSets.EMPTY;
    copy.version = shared.versions.of(copy.line);
    copy.changes = ByteSets.EMPTY;
    return current;
  }

  private int postCommit(ArcCaches core) {
    int writtenAfterRead = 0;
    int dirtyBytes = 0;
    for (int i = 0; i < core.used.size(); i++) {
      Copy copy = core.used.get(i);
      if (copy.writes != ByteSets.EMPTY) {
        writtenAfterRead += (sets.bytes(copy.reads) & sets.bytes(copy.writes)) != 0 ? 1 : 0;
        dirtyBytes += publish(copy);
      }
    }
    for (int i = 0; i < core.used.size(); i++) {
      Copy copy = core.used.get(i);
      if (copy.hasBits()) {
        // It was validated, or was outside the signature, unless a recall has just changed it.
        copy.doubtful |= !shared.versions.isCurrent(copy);
        copy.nextSignature = core.signature.next();
      }
      copy.clearBits();
      copy.inUse = false;
      copy.listed = false;
    }
    core.used.clear();
    core.closeSignature();
    return messages.postCommit(writtenAfterRead, dirtyBytes);
  }

  /** Gives the bytes that it sends. */
  private int publish(Copy copy) {
    shared.obtain(copy.line, copy.caches);
    boolean current = shared.versions.isCurrent(copy) && !copy.rivalled;
    shared.publishWrites(copy);
    copy.doubtful |= shared.checks.isBeingWritten(copy);
    if (current && defersWriteBacks) {
      copy.deferred = true;
      return 0;
    }
    int bytes = shared.writeBack(copy);
    if (!current) {
      shared.versions.remove(copy);
    }
    return bytes;
  }
}
