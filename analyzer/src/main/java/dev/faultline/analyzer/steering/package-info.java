/**
 * Finds the races of a recording that steer its threads, and replays the out-of-order core so that
 * it keeps to them.
 */
package dev.faultline.analyzer.steering;
