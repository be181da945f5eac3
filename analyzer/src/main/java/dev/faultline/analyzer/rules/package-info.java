/**
 * Reads a rules file, in which users declare their own synchronisation and the findings that they
 * accept.
 */
package dev.faultline.analyzer.rules;
