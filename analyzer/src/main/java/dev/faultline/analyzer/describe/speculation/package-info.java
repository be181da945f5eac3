/** Finds the loads that a compiler makes ahead of the condition that guards them in the source. */
package dev.faultline.analyzer.describe.speculation;
