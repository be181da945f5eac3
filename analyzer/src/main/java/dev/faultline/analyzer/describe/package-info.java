/**
 * Describes the files and instructions of a program while it is recorded, so that its trace needs
 * no binary later. {@link dev.faultline.analyzer.describe.Symbolizer} is the way in.
 */
package dev.faultline.analyzer.describe;
