package dev.faultline.analyzer.batch;

/**
 * A task of a job array. Each cluster numbers its jobs by itself.
 *
 * @param id such as {@code 1207_3}
 * @param cluster empty for the one that this machine belongs to
 */
record SlurmTask(String id, String cluster) {
  /** Reads {@code ID} or {@code ID;CLUSTER}, as sbatch prints a job. */
  static SlurmTask parse(String text) {
    String[] parts = text.strip().split(";", 2);
    return new SlurmTask(parts[0], parts.length > 1 ? parts[1] : "");
  }

  String text() {
    return cluster.isEmpty() ? id : id + ";" + cluster;
  }
}
