/** Lays out the terminal's summary, in the style of a compiler's diagnostics. */
package dev.faultline.reports.terminal;
