/** Keeps a trace in a folder, as the records of a Chronicle queue, and finds damage in it. */
package dev.faultline.trace.store;
