@import dev.faultline.models.result.Bugs
@import dev.faultline.reports.digest.Digest
@import dev.faultline.reports.html.BugCard
@import dev.faultline.reports.text.Numbers
@param Digest digest
!{Bugs bugs = digest.analysis().bugs();}
!{java.util.List<BugCard> found = BugCard.ofBugs(digest);}
!{java.util.List<BugCard> hangs = BugCard.ofHangs(digest);}
<section class="view" id="bugs">
<h1>Bugs</h1>
<p class="muted">Deadlocks, lock orders that can deadlock, misused mutexes, uses after free, leaked threads and unsafe signal handlers.</p>
@if(found.isEmpty() && hangs.isEmpty())
<p class="empty">None was found.</p>
@else
@if(found.size() < bugs.found().size())
<p class="callout cut">This page shows the first ${found.size()} of ${Numbers.count(bugs.found().size())} bugs. <a href="bugs.csv">bugs.csv</a> has them all.</p>
@endif
@if(hangs.size() < bugs.hangs().size())
<p class="callout cut">This page shows the first ${hangs.size()} of ${Numbers.count(bugs.hangs().size())} processes that were stopped.</p>
@endif
<div class="findings">
<div class="controls">
  <input type="search" placeholder="Filter by kind, file, function, lock or thread name" aria-label="Filter the bugs" aria-keyshortcuts="/">
  @template.report.order()
</div>
<div class="list">
@for(BugCard card : found)
@template.report.bug(card, digest.sources())
@endfor
@for(BugCard card : hangs)
@template.report.bug(card, digest.sources())
@endfor
</div>
</div>
@endif
</section>
