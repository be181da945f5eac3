/**
 * What a thread's stream is made of: chunks of blocks, the events between them, and batches of
 * accesses.
 */
package dev.faultline.trace.event;
