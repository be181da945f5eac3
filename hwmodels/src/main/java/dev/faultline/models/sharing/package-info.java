/**
 * The false-sharing profile, which every analysis runs beside its schemes: it counts the coherence
 * misses on each cache line, and tells those that padding would remove.
 */
package dev.faultline.models.sharing;
