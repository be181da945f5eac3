/**
 * Runs an analysis: picks the processes, has each planned and replayed, and puts the results
 * together.
 */
package dev.faultline.analyzer.analysis;
