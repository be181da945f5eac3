/**
 * Writes the plan's steps for the rules, with the waits that keep the recorded order of each
 * synchronisation object.
 */
package dev.faultline.analyzer.order.steps;
