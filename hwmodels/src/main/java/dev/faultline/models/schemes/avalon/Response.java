package dev.faultline.models.schemes.avalon;

/** What a scheme does about an access that conflicts with another thread's region. */
enum Response {
  /** Throws at the access. */
  RAISE,
  /** Holds the access back until the other region has ended. */
  WAIT,
  /** Lets a write pass, and holds its region's end back until the readers have finished. */
  TOLERATE,
  /** Lets a write pass unseen. The reader finds out when it validates its log. */
  VALIDATE
}
