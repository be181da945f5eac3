/** The entry point for Java programs: it analyses a trace and returns the results. */
package dev.faultline.analyzer.api;
