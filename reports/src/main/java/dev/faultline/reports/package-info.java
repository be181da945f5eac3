/** Writes an analysis to the terminal and to a folder of reports. It knows no scheme by name. */
package dev.faultline.reports;
