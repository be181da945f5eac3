/** Decodes x86-64 instructions with Capstone, and finds the native code that this needs. */
package dev.faultline.trace.x86;
