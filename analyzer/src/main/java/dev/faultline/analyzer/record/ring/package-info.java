/**
 * Reads the recorder's ring, and turns its records into tables of code and chunks of each thread's
 * stream.
 */
package dev.faultline.analyzer.record.ring;
