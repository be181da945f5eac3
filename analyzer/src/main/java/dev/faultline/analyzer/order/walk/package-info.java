/**
 * Visits a process's blocks and events in the order that they were recorded. It gives them no
 * meaning.
 */
package dev.faultline.analyzer.order.walk;
