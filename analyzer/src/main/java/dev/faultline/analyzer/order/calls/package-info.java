/**
 * Follows the hooked calls that each thread is in, and says what a lock, condition, barrier or
 * other such call orders.
 */
package dev.faultline.analyzer.order.calls;
