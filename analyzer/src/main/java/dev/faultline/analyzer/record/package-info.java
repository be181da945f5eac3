/** Runs a program under the recorder, and turns what comes out of its rings into a trace. */
package dev.faultline.analyzer.record;
