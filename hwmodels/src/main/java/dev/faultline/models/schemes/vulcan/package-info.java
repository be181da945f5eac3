/** Vulcan: dependence cycles between cores, which violate sequential consistency. */
package dev.faultline.models.schemes.vulcan;
