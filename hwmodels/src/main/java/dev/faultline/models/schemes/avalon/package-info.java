/**
 * The six software schemes of "Avoiding Consistency Exceptions Under Strong Memory Models" (ISMM
 * 2017). They are one {@code RegionModel}, and differ in two parts: the {@code Response} to each
 * kind of conflict, and the {@code Metadata} that stands for a variable's readers. {@link
 * dev.faultline.models.schemes.avalon.RegionSchemes} lists the combinations.
 */
package dev.faultline.models.schemes.avalon;
