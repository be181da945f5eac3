/** Gathers the reports of a study's jobs into tables and one page that compare them. */
package dev.faultline.reports.study;
