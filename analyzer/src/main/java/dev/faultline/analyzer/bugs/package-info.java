/**
 * Finds the faults that are no data race. It follows the walk that looks for suspects, and notes
 * only moments. A closer look, and the call stacks, come afterwards and only where something was
 * seen.
 */
package dev.faultline.analyzer.bugs;
