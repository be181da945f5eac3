/** Reads what an ELF file says about itself: sections, symbols, machine code and DWARF. */
package dev.faultline.analyzer.describe.binary;
