/**
 * Follows heap blocks, mappings and stacks from birth to reuse, and knows which memory is the
 * runtime's own.
 */
package dev.faultline.analyzer.order.lifetimes;
