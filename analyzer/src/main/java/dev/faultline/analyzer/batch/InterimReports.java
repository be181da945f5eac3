package dev.faultline.analyzer.batch;

import dev.faultline.analyzer.concurrent.Daemons;
import dev.faultline.reports.ReportException;
import dev.faultline.reports.study.Study;
import dev.faultline.reports.study.StudyReports;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Keeps a study's reports up with its jobs, so that finished work has a page however the study
 * ends: on a signal, on an error, with jobs left in a queue, or killed outright.
 */
final class InterimReports implements AutoCloseable {
  /** The pause after each writing, as a multiple of the time that it took. */
  private static final int PAUSE_FACTOR = 20;

  private final Supplier<Study> progress;
  private final Path folder;
  private final Consumer<String> say;
  private final Semaphore changes = new Semaphore(0);
  private final Thread writer = Daemons.named("interim-reports").newThread(this::keepUp);
  private boolean closed;

  InterimReports(Supplier<Study> progress, Path folder, Consumer<String> say) {
    this.progress = progress;
    this.folder = folder;
    this.say = say;
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    writer.start();
  }

  /** Notes that a job has ended, and does not wait for the reports. */
  void refresh() {
    changes.release();
  }

  /** Writes nothing more, since the final reports follow. */
  synchronized void giveWay() {
    closed = true;
    writer.interrupt();
  }

  @Override
  public synchronized void close() {
    if (write()) {
      say.accept(
          "the study is unfinished; "
              + folder.resolve(StudyReports.HTML)
              + " has the finished part");
    }
    giveWay();
  }

  private void keepUp() {
    try {
      while (true) {
        changes.acquire();
        changes.drainPermits();
        long start = System.nanoTime();
        write();
        TimeUnit.NANOSECONDS.sleep(PAUSE_FACTOR * (System.nanoTime() - start));
      }
    } catch (InterruptedException over) {
      Thread.currentThread().interrupt();
    }
  }

  /** An empty page would only replace that of an earlier study. */
  private synchronized boolean write() {
    if (closed) {
      return false;
    }
    Study study = progress.get();
    if (study.runs().isEmpty()) {
      return false;
    }
    try {
      StudyReports.write(study, folder);
      return true;
    } catch (ReportException failure) {
      // The jobs are worth more than this page, so they go on.
      say.accept(String.valueOf(failure.getMessage()));
      giveWay();
      return false;
    }
  }
}
