/**
 * The first walk. It finds the bytes that are atomic or spun on, with the whole of their life
 * known.
 */
package dev.faultline.analyzer.order.survey;
