/** Vector clocks, for the models that follow happens-before. */
package dev.faultline.models.metadata.clock;
