/**
 * Turns what the models raise and measure into results: it names sites and variables, merges runs
 * and processes, and applies the suppressions.
 */
package dev.faultline.analyzer.findings;
