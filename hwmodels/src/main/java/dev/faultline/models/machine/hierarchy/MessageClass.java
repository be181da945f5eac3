package dev.faultline.models.machine.hierarchy;

import dev.faultline.models.result.Traffic;
import java.util.List;

/** Counts the messages of one row of {@code traffic.csv}. */
public final class MessageClass {
  private final String name;
  private final String meaning;
  private long messages;
  private long bytes;

  public MessageClass(String name, String meaning) {
    this.name = name;
    this.meaning = meaning;
  }

  public void send(long size) {
    send(1, size);
  }

  public MessageClass send(long count, long sizeOfEach) {
    messages += count;
    bytes += count * sizeOfEach;
    return this;
  }

  /** Makes a message longer that is counted elsewhere. */
  public void extend(long size) {
    bytes += size;
  }

  public long bytes() {
    return bytes;
  }

  /** Counts the messages of another class as well. */
  public void include(MessageClass other) {
    messages += other.messages;
    bytes += other.bytes;
  }

  /** Compares it with the class of its name among those of a baseline. */
  public Traffic against(List<Traffic> baseline) {
    long all = baseline.stream().mapToLong(Traffic::bytes).sum();
    long before =
        baseline.stream()
            .filter(t -> t.messageClass().equals(name))
            .mapToLong(Traffic::bytes)
            .sum();
    return Traffic.of(name, meaning, messages, bytes, before, all);
  }

  public void restartCounts() {
    messages = 0;
    bytes = 0;
  }
}
