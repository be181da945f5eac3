package dev.faultline.models.schemes.avalon;

/**
 * The precise metadata of FastRCD and Avalon-P: a word for the last writer, and a word for the
 * reader that inflates to a map when there are several. The claims already hold exactly that, so
 * only the costs are left to count.
 */
final class ReadMaps implements Metadata {
  /** Under the variable's lock: load the other word, store one, and unlock. */
  private static final int UPDATE_OPERATIONS = 3;

  private final MetadataCosts costs = new MetadataCosts(2);

  @Override
  public MetadataCosts costs() {
    return costs;
  }

  @Override
  public void read(Claim claim, long bytes, long site) {
    claim.note(Touches.READ, bytes, site, 0);
    long shared = 0;
    for (Claim other = claim.line.claims;
        other != null && shared != bytes;
        other = other.nextOfLine) {
      shared |= other.read() & bytes;
    }
    if (shared != 0) {
      costs.addReadEntries(claim.owner, shared);
      costs.plainOperations++;
    }
    update();
  }

  @Override
  public void write(Claim claim, long bytes) {
    update();
    costs.plainOperations++; // Clears the read word.
  }

  private void update() {
    costs.atomicOperations++;
    costs.plainOperations += UPDATE_OPERATIONS;
  }
}
