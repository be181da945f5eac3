/**
 * Runs a program under other schedules until one fails, shrinks that one and tells it; and stops a
 * run for gdb.
 */
package dev.faultline.analyzer.explore;
