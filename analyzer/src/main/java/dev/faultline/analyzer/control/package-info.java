/**
 * What the caller of a long job learns and decides while it runs: its progress, its timings, and
 * when it must stop.
 */
package dev.faultline.analyzer.control;
