/** Turns chunks and tables into bytes and back. It knows nothing of files. */
package dev.faultline.trace.codec;
