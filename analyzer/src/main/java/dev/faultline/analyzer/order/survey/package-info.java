/**
 * Finds the bytes that are atomic or spun on: in a walk of its own, which sees the whole of their
 * life, or as a program runs.
 */
package dev.faultline.analyzer.order.survey;
