/**
 * Decides what a reader is told: which findings belong together, in what order, and with what cure.
 * The formats only lay it out.
 */
package dev.faultline.reports.digest;
