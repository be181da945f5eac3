/**
 * Checks what is to be recorded, and starts it under Valgrind with the caller's own environment.
 */
package dev.faultline.analyzer.record.launch;
