/** What the Java threads that work in the background have in common. */
package dev.faultline.analyzer.concurrent;
