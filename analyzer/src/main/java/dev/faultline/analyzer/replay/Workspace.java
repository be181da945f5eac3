package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.stream.CallTree;
import dev.faultline.trace.ProcessTrace;

/** What one Java thread needs to decode any thread's stream. */
record Workspace(ProcessTrace.ChunkReader reader, CallTree.Numbering stacks)
    implements AutoCloseable {
  @Override
  public void close() {
    reader.close();
  }
}
