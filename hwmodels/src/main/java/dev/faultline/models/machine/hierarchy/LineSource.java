package dev.faultline.models.machine.hierarchy;

/** What serves a miss. */
public enum LineSource {
  OTHER_CORE,
  SHARED_CACHE,
  MEMORY
}
