/** Finds the loads that wait for another thread, from machine code alone. */
package dev.faultline.analyzer.describe.waits;
