/**
 * Every happens-before race, found as FastTrack does. It is the yardstick for the other schemes.
 * The same checks against a weaker order predict the races that a lucky order of locks hid.
 */
package dev.faultline.models.schemes.hb;
