/**
 * Every happens-before race, found as FastTrack does. It is the yardstick for the other schemes.
 */
package dev.faultline.models.schemes.hb;
