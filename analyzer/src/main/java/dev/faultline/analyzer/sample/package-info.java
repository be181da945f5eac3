/**
 * Chooses the pieces that stand for a long run, warms models up for them, and scales the results.
 */
package dev.faultline.analyzer.sample;
