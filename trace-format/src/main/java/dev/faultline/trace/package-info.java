/**
 * A trace as its readers see it: process images, each with a program and a stream for each thread.
 */
package dev.faultline.trace;
