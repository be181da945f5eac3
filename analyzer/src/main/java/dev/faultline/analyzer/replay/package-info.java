/**
 * Decodes each thread's accesses, interleaves the threads as the plan allows, and feeds the models.
 */
package dev.faultline.analyzer.replay;
