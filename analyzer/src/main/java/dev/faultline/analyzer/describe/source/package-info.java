/** Reads C and C++ source text, just far enough to find the atomic operations at a position. */
package dev.faultline.analyzer.describe.source;
