package dev.faultline.analyzer.order.lifetimes;

import java.util.List;

/**
 * A thread gives a range of memory to a new life. Freeing is such a change too.
 *
 * @param displaced the lives that lose addresses to it
 */
public record LifeChange(int thread, Life life, List<Life> displaced) {}
