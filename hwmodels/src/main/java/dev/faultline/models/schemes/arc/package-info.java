/**
 * ARC: cores without coherence, which reconcile their copies with the shared cache when a region
 * ends, and find conflicts as they do.
 */
package dev.faultline.models.schemes.arc;
