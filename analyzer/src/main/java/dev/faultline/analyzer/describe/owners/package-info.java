/** Decides whose code and data each address of a file is: the program's or a runtime's. */
package dev.faultline.analyzer.describe.owners;
