package dev.faultline.models.machine.hierarchy;

import dev.faultline.models.result.Traffic;
import java.util.List;

/** Counts the messages of one row of {@code traffic.csv}, and puts them on the interconnect. */
public final class MessageClass {
  final String name;
  private final String meaning;
  private final Requests out;
  private long messages;
  private long bytes;

  MessageClass(String name, String meaning, Requests out) {
    this.out = out;
    this.name = name;
    this.meaning = meaning;
  }

  public void send(long size) {
    send(1, size);
  }

  public void send(long count, long sizeOfEach) {
    messages += count;
    extend(count * sizeOfEach);
  }

  /** Makes a message longer that is counted elsewhere. */
  public void extend(long size) {
    bytes += size;
    out.add(size);
  }

  public long bytes() {
    return bytes;
  }

  public long messages() {
    return messages;
  }

  /** Compares it with the class of its name among those of a baseline. */
  Traffic against(List<Traffic> baseline) {
    long all = baseline.stream().mapToLong(Traffic::bytes).sum();
    long before =
        baseline.stream()
            .filter(t -> t.messageClass().equals(name))
            .mapToLong(Traffic::bytes)
            .sum();
    return Traffic.of(name, meaning, messages, bytes, before, all);
  }

  void restartCounts() {
    messages = 0;
    bytes = 0;
  }
}
