/**
 * The interface between replay and a model: a {@link dev.faultline.models.Watcher} hears a replay,
 * and a {@link dev.faultline.models.Scheme} also steers it.
 */
package dev.faultline.models;
