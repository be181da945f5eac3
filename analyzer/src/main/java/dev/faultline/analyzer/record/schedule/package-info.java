/** A run's schedule: what the recorder is told of it, what it tells back, and its stored form. */
package dev.faultline.analyzer.record.schedule;
