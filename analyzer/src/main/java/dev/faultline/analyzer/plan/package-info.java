/**
 * What {@code order} hands to {@code replay}: each thread's steps, and the program's blocks as flat
 * tables. It holds data and decides nothing.
 */
package dev.faultline.analyzer.plan;
