/**
 * The commands: each reads its options, calls one other package, and turns a failure into a message
 * and an exit status.
 */
package dev.faultline.analyzer.cli;
