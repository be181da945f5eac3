/** The public way to run a scheme on the common machine, and to give it costs there. */
package dev.faultline.models.timing;
