/** Gathers settings from presets, files and options, and the schemes that they apply to. */
package dev.faultline.analyzer.config;
