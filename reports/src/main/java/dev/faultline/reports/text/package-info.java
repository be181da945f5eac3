/** Spells numbers, words and digests the same way in every report. */
package dev.faultline.reports.text;
