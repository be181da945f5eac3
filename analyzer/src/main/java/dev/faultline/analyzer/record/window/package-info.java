/**
 * Records a part of a run: it keeps the state at the window's start, and the synchronisation
 * outside the region of interest.
 */
package dev.faultline.analyzer.record.window;
