package dev.faultline.models.result;

import java.util.List;
import java.util.stream.Stream;

/**
 * The exceptions of one kind between one pair of sites. The details are the first occurrence's.
 *
 * @param access the access that raises
 * @param other the earlier access
 * @param threads threads that took part in any occurrence, ascending; the first 64 at most
 * @param notes whole sentences
 * @param member what the source calls the accessed object, such as {@code box->letter}; or empty
 * @param doubt what was missing that may make it false, and the cure; empty when nothing was
 */
public record Finding(
    ExceptionKind kind,
    long count,
    long address,
    int size,
    Variable variable,
    AccessSite access,
    AccessSite other,
    List<Integer> threads,
    Timeline timeline,
    List<Related> related,
    List<String> notes,
    String member,
    String doubt,
    Circumstances circumstances) {

  /** One that names no member, and is certain. */
  public Finding(
      ExceptionKind kind,
      long count,
      long address,
      int size,
      Variable variable,
      AccessSite access,
      AccessSite other,
      List<Integer> threads,
      Timeline timeline,
      List<Related> related,
      List<String> notes) {
    this(
        kind,
        count,
        address,
        size,
        variable,
        access,
        other,
        threads,
        timeline,
        related,
        notes,
        "",
        "",
        Circumstances.NONE);
  }

  public boolean isUncertain() {
    return !doubt.isEmpty();
  }

  /** The same finding with a doubt, which also becomes its last note. */
  public Finding doubted(String reason) {
    return with(Stream.of("Uncertain: " + reason), reason, circumstances);
  }

  public Finding noting(String sentence) {
    return with(Stream.of(sentence), doubt, circumstances);
  }

  public Finding in(Circumstances known) {
    return with(Stream.empty(), doubt, known);
  }

  private Finding with(Stream<String> moreNotes, String reason, Circumstances known) {
    return new Finding(
        kind,
        count,
        address,
        size,
        variable,
        access,
        other,
        threads,
        timeline,
        related,
        Stream.concat(notes.stream(), moreNotes).toList(),
        member,
        reason,
        known);
  }

  /** A further site that explains the exception. */
  public record Related(String role, AccessSite site) {}

  /**
   * The two threads' regions at the moment of the exception, in logical cycles.
   *
   * @param otherRegionStart the start of the other thread's latest region, which need not be the
   *     one with its access when the scheme looks beyond active regions
   * @param otherRegionActive whether that region was still running
   */
  public record Timeline(
      long regionStart, long otherRegionStart, boolean otherRegionActive, long raisedAt) {}
}
