/**
 * Decodes each thread's accesses once, and interleaves the threads for each model as the plan
 * allows.
 */
package dev.faultline.analyzer.replay;
