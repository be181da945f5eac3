/** Reads and writes the text form of a trace, in which litmus tests are written. */
package dev.faultline.trace.text;
