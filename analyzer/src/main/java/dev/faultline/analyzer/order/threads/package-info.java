/** What creating, ending and joining a thread order. */
package dev.faultline.analyzer.order.threads;
