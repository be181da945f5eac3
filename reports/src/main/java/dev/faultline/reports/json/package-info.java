/** The JSON and SARIF reports, and reading a saved report back. */
package dev.faultline.reports.json;
