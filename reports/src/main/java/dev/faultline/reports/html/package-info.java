/** Prepares the tables and charts that the HTML templates show. */
package dev.faultline.reports.html;
