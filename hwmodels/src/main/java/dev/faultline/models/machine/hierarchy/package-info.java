/** A timed, coherent memory hierarchy for many cores, and the settings that describe it. */
package dev.faultline.models.machine.hierarchy;
