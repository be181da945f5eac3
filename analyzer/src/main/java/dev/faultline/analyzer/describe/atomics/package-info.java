/**
 * Decides which instructions belong to atomic operations, from the evidence of binary and source.
 */
package dev.faultline.analyzer.describe.atomics;
