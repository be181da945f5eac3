/** The cache for access bits that CE+ and ARC put beside the shared cache. */
package dev.faultline.models.machine.aim;
