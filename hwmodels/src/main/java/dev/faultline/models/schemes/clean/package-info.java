/**
 * CLEAN: a write epoch for each byte, which finds WAW and RAW races, and the time that the check
 * costs.
 */
package dev.faultline.models.schemes.clean;
