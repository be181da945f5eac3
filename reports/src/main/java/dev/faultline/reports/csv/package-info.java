/** The CSV files, for scripts and spreadsheets. */
package dev.faultline.reports.csv;
