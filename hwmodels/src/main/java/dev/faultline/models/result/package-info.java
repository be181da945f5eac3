/** What an analysis found, as plain records. They are all that the reports know. */
package dev.faultline.models.result;
