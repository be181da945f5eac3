package dev.faultline.models.sharing;

/** One side of a coherence miss: an access, and the bytes of the line that its thread used. */
final class Touch {
  int thread;
  long site;

  /** Where the access starts in the line. */
  int offset;

  long readBytes;
  long writtenBytes;

  void set(int thread, long site, int offset) {
    this.thread = thread;
    this.site = site;
    this.offset = offset;
    readBytes = 0;
    writtenBytes = 0;
  }

  void use(long bytes, boolean write) {
    readBytes |= write ? 0 : bytes;
    writtenBytes |= write ? bytes : 0;
  }
}
