/**
 * Conflict Exceptions: access bits for each byte, which the coherence protocol carries between
 * caches.
 */
package dev.faultline.models.schemes.ce;
