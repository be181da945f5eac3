/** Works out which variable or member an instruction accesses, from the types in its DWARF. */
package dev.faultline.analyzer.describe.members;
