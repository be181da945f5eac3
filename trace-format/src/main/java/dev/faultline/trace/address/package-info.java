/** Keeps values for ranges of a traced process's addresses. */
package dev.faultline.trace.address;
