/** Shows a race detector OpenMP's units of work as if each were a thread. */
package dev.faultline.models.units;
