/** Works out from the instructions' bytes which earlier loads each access depends on. */
package dev.faultline.analyzer.dataflow;
