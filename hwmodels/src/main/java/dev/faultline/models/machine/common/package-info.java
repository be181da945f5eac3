/** One machine for all schemes, in place of each paper's own. */
package dev.faultline.models.machine.common;
