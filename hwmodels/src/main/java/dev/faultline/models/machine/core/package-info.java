/**
 * In-order and out-of-order cores on the timed hierarchy, under every scheme that measures time.
 */
package dev.faultline.models.machine.core;
