/**
 * What the built-in watchers and the analyzer's filter have agreed on. It is no public API: a
 * plug-in is always given every access.
 */
package dev.faultline.models.filter;
