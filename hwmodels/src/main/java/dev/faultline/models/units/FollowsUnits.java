package dev.faultline.models.units;

import dev.faultline.models.WatcherType;

/**
 * A scheme that judges the program and not one machine's run of it, and so watches through a {@link
 * UnitView}. Its model must expect threads that appear without a fork or a start.
 */
public interface FollowsUnits extends WatcherType {}
