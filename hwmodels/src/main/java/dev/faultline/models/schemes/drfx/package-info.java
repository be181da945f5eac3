/** DRFx: bounded regions, checked against those in flight on other cores when they commit. */
package dev.faultline.models.schemes.drfx;
