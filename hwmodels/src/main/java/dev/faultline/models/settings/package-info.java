/** Typed, described settings, and the values chosen for an analysis. */
package dev.faultline.models.settings;
