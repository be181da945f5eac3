/**
 * Out-of-order cores on the timed hierarchy, for the schemes that depend on the order in which
 * accesses perform.
 */
package dev.faultline.models.machine.core;
