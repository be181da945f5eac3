/** Simple cores, which take a cycle for each instruction and wait for each access. */
package dev.faultline.models.machine.inorder;
