package dev.faultline.models.machine.hierarchy;

/**
 * One level of cache.
 *
 * @param latency cycles for an access that hits here, the look-ups in the levels above included
 */
public record Level(int kilobytes, int ways, int latency) {}
