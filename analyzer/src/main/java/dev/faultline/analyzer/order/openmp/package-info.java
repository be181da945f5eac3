/**
 * Gives OpenMP's tasks, sections, single blocks and chunks the order that its specification
 * promises, whichever threads ran them.
 */
package dev.faultline.analyzer.order.openmp;
