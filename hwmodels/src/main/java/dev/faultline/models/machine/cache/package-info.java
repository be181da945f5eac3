/**
 * The parts of one cache: its shape, its tags with their replacement order, and the coherence
 * protocols as tables.
 */
package dev.faultline.models.machine.cache;
