/** Words each race, bug and hang once, for the terminal and for SARIF. */
package dev.faultline.reports.story;
