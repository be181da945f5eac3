@import dev.faultline.models.result.SharedLine
@import dev.faultline.reports.digest.*
@import dev.faultline.reports.html.SharingViews
@import dev.faultline.reports.text.Numbers
@param Digest digest
!{int lineBytes = digest.analysis().sharingLineBytes();}
!{java.util.List<SharedLine> truly = SharingViews.trulyShared(digest.analysis().sharing());}
<section class="view" id="sharing">
<h1>False sharing</h1>
@if(!digest.analysis().run().wasReplayed())
<p class="empty">This check did not look for false sharing. <code>faultline check --sharing</code> does.</p>
@elseif(digest.analysis().coverage().isSampled())
<p class="empty">A sampled replay does not look for false sharing. Leave out <code>--sample</code> to see it.</p>
@elseif(digest.falseSharing().isEmpty())
<p class="empty">No false sharing was found in this replay.</p>
@else
<p class="muted">Threads use different bytes of one ${lineBytes}-byte cache line, and take it from each other. That costs time, and is not a race. Lines with one cause are listed together.</p>
@if(digest.falseSharing().size() > SharingViews.TOP_CASES)
<p class="callout cut">This page shows the top ${SharingViews.TOP_CASES} of ${Numbers.count(digest.falseSharing().size())} cases. <a href="false-sharing.csv">false-sharing.csv</a> has them all.</p>
@endif
<div class="findings">
<div class="controls">
  <input type="search" placeholder="Filter by file, function or variable" aria-label="Filter the false sharing" aria-keyshortcuts="/">
  @template.report.order()
</div>
<div class="list">
@for(FalseSharing sharing : digest.falseSharing().stream().limit(SharingViews.TOP_CASES).toList())
@template.report.line(sharing, lineBytes, digest.sources())
@endfor
</div>
</div>
@endif
@if(!truly.isEmpty())
<h2>True sharing</h2>
<p class="muted">Here threads use the same bytes, so padding does not help.
@if(truly.size() > SharingViews.TOP_TRUE_LINES)
These are the top ${SharingViews.TOP_TRUE_LINES} lines; <a href="report.json">report.json</a> lists ${Numbers.count(truly.size())}.
@endif
</p>
@template.parts.table(SharingViews.trueSharing(truly))
@endif
</section>
