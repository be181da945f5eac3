/** The figures that the schemes' papers print, read from papers.toml. */
package dev.faultline.reports.papers;
