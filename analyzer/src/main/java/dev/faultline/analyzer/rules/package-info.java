/**
 * Reads a rules file, in which users declare their own synchronisation and the findings that they
 * accept. It also reads other tools' suppressions, and writes rules.
 */
package dev.faultline.analyzer.rules;
