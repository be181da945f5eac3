package dev.faultline.models;

/** A watcher whose paper has no timing, and which gains it on a machine that all schemes share. */
public interface Timeable extends WatcherType {
  /** The same scheme, with a model that charges latency. */
  SchemeType timed();
}
