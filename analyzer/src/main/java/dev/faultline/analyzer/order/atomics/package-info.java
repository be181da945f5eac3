/** What an access to an atomic or a flag orders, and which iterations of a spin-wait are idle. */
package dev.faultline.analyzer.order.atomics;
