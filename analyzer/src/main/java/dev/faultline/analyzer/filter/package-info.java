/**
 * The fast path of a replay. It finds out which lines are contended and when, and then drops from
 * each thread's stream, on any core, the accesses that can change no result.
 */
package dev.faultline.analyzer.filter;
