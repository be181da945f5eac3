/**
 * Finds races in the recorded order, with no replay. A first walk finds the suspect words, and can
 * follow a program while it runs. A second names their races.
 */
package dev.faultline.analyzer.detect;
