package dev.faultline.models.machine.core;

/** Which accesses of one thread a core may perform out of program order. */
public enum MemoryModel {
  /** Release consistency, or DRF0: any two that touch different bytes. */
  RC,
  /** Processor consistency with atomic stores, or TSO: a load may pass earlier stores. */
  PC,
  /** Sequential consistency: none. */
  SC
}
