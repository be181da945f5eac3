/**
 * Decides what orders a process's threads, once for all schemes. {@link
 * dev.faultline.analyzer.order.Planner} hands each recorded block and event to the rules in the
 * packages below, and they write the plan's steps.
 */
package dev.faultline.analyzer.order;
