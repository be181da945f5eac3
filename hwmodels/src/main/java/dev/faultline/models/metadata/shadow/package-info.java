/**
 * Stores for what a model keeps beside the program's memory: pages by address, and lists of sites.
 */
package dev.faultline.models.metadata.shadow;
