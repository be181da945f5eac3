/**
 * Turns a thread's blocks and steps into what a model hears: accesses with their sites, and calls.
 * Replay and the race check share it.
 */
package dev.faultline.analyzer.stream;
