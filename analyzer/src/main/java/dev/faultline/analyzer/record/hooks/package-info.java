/** The functions whose calls the recorder notes, by symbol, and where their arguments are. */
package dev.faultline.analyzer.record.hooks;
