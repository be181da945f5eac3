/** Turns a manifest into the jobs of a study, and runs them here or under Slurm. */
package dev.faultline.analyzer.batch;
