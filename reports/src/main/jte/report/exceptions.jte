@import dev.faultline.models.result.SchemeResult
@import dev.faultline.reports.digest.*
@import dev.faultline.reports.html.SitePairViews
@import dev.faultline.reports.text.Numbers
@param Digest digest
!{java.util.List<SitePair> sites = SitePairViews.shown(digest);}
!{java.util.List<SchemeResult> schemes = digest.analysis().schemes();}
<section class="view" id="exceptions">
<h1>Exceptions</h1>
@if(sites.isEmpty())
<p class="empty">No scheme raised an exception in this replay.</p>
@else
<p class="muted">A site is a pair of source lines whose accesses conflict. Its count is the highest of any scheme.
@if(schemes.size() > 1)
The <a href="#matrix">matrix</a> compares the schemes.
@endif
</p>
@if(sites.size() < digest.sitePairs().size())
<p class="callout cut">This page shows the top ${Numbers.count(sites.size())} of ${Numbers.count(digest.sitePairs().size())} sites. <a href="exceptions.csv">exceptions.csv</a> has them all.</p>
@endif
<div class="findings">
<div class="controls">
  <input type="search" placeholder="Filter by file, function or variable" aria-label="Filter the sites" aria-keyshortcuts="/">
  <select class="scheme" aria-label="Scheme">
    <option value="">All schemes</option>
    @for(SchemeResult result : schemes)
    <option>${result.scheme().id()}</option>
    @endfor
  </select>
  @template.report.order()
</div>
<div class="list">
@for(SitePair site : sites)
@template.report.site(site, digest.sources())
@endfor
</div>
</div>
@if(schemes.size() > 1)
<h2 id="matrix">Which scheme raises where</h2>
@template.parts.table(SitePairViews.matrix(sites, schemes))
@endif
@endif
</section>
