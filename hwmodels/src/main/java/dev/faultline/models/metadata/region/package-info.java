/** What each active region has noted about memory, kept until that region ends. */
package dev.faultline.models.metadata.region;
