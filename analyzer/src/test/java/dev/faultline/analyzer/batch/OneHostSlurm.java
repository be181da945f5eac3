package dev.faultline.analyzer.batch;

import dev.faultline.analyzer.Workbench;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;

/**
 * A real Slurm of one node on loopback, with its own key, sockets and state. It needs no service.
 */
final class OneHostSlurm implements AutoCloseable {
  static final int ARRAY_LIMIT = 3;

  private static final String CONFIGURATION =
      """
      ClusterName=test
      SlurmctldHost=localhost(127.0.0.1)
      SlurmctldPort=%3$d
      SlurmdPort=%4$d
      CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
      SlurmUser=%2$s
      SlurmdUser=%2$s
      AuthInfo=socket=%1$s/munge.socket
      StateSaveLocation=%1$s/state
      SlurmdSpoolDir=%1$s/spool
      SlurmctldPidFile=%1$s/slurmctld.pid
      SlurmdPidFile=%1$s/slurmd.pid
      PlugStackConfig=%1$s/plugstack.conf
      ProctrackType=proctrack/linuxproc
      TaskPlugin=task/none
      MpiDefault=none
      MailProg=/bin/true
      SelectType=select/cons_tres
      SelectTypeParameters=CR_CPU
      SchedulerParameters=batch_sched_delay=0,sched_interval=1
      SlurmdParameters=config_overrides
      ReturnToService=2
      MaxArraySize=%5$d
      NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4096
      PartitionName=other Nodes=node Default=YES State=DOWN
      PartitionName=short Nodes=node State=UP
      """;

  /** The daemons listen on the address of the host's name, which need not be loopback. */
  private static final String LOCALHOST =
      """
      #include <stdio.h>
      int gethostname(char *name, size_t size) { return snprintf(name, size, "localhost") < 0; }
      """;

  /**
   * Slurm needs a database server to know of other clusters. So this stands in for its commands on
   * a login node whose own cluster has no jobs, and from which the real one is called "far".
   */
  private static final String LOGIN_NODE =
      """
      #!/bin/bash
      command=${0##*/} cluster=${SLURM_CLUSTERS-} words=()
      [[ $command == sbatch ]] && cluster=${SBATCH_CLUSTERS-$cluster}
      unset SBATCH_CLUSTERS SLURM_CLUSTERS
      for word; do
        if [[ $word =~ ^--clusters?=(.*) ]]; then cluster=${BASH_REMATCH[1]}; else words+=("$word"); fi
      done
      [[ $cluster == far ]] || exit 0
      [[ $command == squeue ]] && echo "CLUSTER: far"
      [[ $command == sbatch ]] || exec "/usr/bin/$command" "${words[@]}"
      id=$(/usr/bin/sbatch "${words[@]}") && echo "$id;far"
      """;

  private final List<Workbench.Running> daemons = new ArrayList<>();
  private final Path folder;
  private final Workbench bench;

  OneHostSlurm(Path folder) {
    this.folder = folder;
    bench = reaching(new Workbench(folder));
  }

  void start() throws Exception {
    byte[] key = new byte[128];
    new SecureRandom().nextBytes(key);
    Files.setPosixFilePermissions(
        Files.write(folder.resolve("munge.key"), key),
        PosixFilePermissions.fromString("rw-------"));
    // munged insists that everybody can reach its socket.
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
    Files.createDirectory(folder.resolve("state"));
    Files.createDirectory(folder.resolve("spool"));
    configure();
    bench.build("localhost.c", LOCALHOST, "-shared", "-fPIC");
    daemon(
        "/usr/sbin/munged",
        "--foreground",
        "--key-file=" + folder.resolve("munge.key"),
        "--socket=" + folder.resolve("munge.socket"),
        "--pid-file=" + folder.resolve("munge.pid"),
        "--seed-file=" + folder.resolve("munge.seed"));
    Studies.await("munged", () -> alive() && Files.exists(folder.resolve("munge.socket")));
    daemon("/usr/sbin/slurmctld", "-D");
    daemon("/usr/sbin/slurmd", "-D", "-N", "node");
    Studies.await(
        "an idle node",
        () -> alive() && bench.run("sinfo", "-h", "-o", "%t").out().equals("idle\n"));
  }

  /** The same bench, whose Slurm commands reach this cluster and no other. */
  Workbench reaching(Workbench other) {
    return other.withVariable("SLURM_CONF", folder.resolve("slurm.conf").toString());
  }

  /** The same bench, from which this cluster is reached only by its name, "far". */
  Workbench reachingAsFar(Workbench other) throws IOException {
    for (String command : List.of("sbatch", "squeue", "scancel", "scontrol")) {
      Files.setPosixFilePermissions(
          other.write("login/" + command, LOGIN_NODE),
          PosixFilePermissions.fromString("rwx------"));
    }
    return reaching(other).withVariable("PATH", other.path("login") + ":" + System.getenv("PATH"));
  }

  /** One line for each task that is waiting or running, in squeue's format. */
  List<String> queue(String format) {
    return bench.run("squeue", "-h", "-r", "-o", format).expectSuccess().out().lines().toList();
  }

  @Override
  public void close() {
    for (int last = daemons.size() - 1; last >= 0; last--) {
      daemons.get(last).close();
    }
  }

  private void configure() throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket controller = new ServerSocket(0, 1, loopback);
        ServerSocket node = new ServerSocket(0, 1, loopback)) {
      String user = System.getProperty("user.name");
      bench.write(
          "slurm.conf",
          CONFIGURATION.formatted(
              folder, user, controller.getLocalPort(), node.getLocalPort(), ARRAY_LIMIT));
    }
  }

  private void daemon(Object... command) {
    daemons.add(
        bench.withVariable("LD_PRELOAD", folder.resolve("localhost").toString()).start(command));
  }

  private boolean alive() {
    for (Workbench.Running daemon : daemons) {
      if (!daemon.process().isAlive()) {
        throw new AssertionError("a daemon ended: " + daemon.await().err());
      }
    }
    return true;
  }
}
