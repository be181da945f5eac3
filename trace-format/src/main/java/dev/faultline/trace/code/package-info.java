/** What a trace knows of the code that ran: files, instructions, blocks and their source. */
package dev.faultline.trace.code;
