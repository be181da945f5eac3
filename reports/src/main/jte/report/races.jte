@import dev.faultline.models.result.SchemeResult
@import dev.faultline.reports.digest.*
@import dev.faultline.reports.html.*
@import dev.faultline.reports.text.Numbers
@param Digest digest
!{java.util.List<RaceCard> cards = RaceCard.of(digest);}
!{java.util.List<SchemeResult> schemes = digest.analysis().schemes();}
<section class="view" id="${SitePairViews.view(digest)}">
<h1>${digest.isCheck() ? "Data races" : "Exceptions"}</h1>
@if(cards.isEmpty() && !digest.sitePairs().isEmpty())
<p class="empty">Each race is with a <code>free</code>, and so is among the <a href="#bugs">bugs</a>.</p>
@elseif(cards.isEmpty())
<p class="empty">${digest.isCheck() ? "No data race was found." : "No scheme raised an exception in this replay."}</p>
@else
@if(digest.isCheck())
<p class="muted">Two threads use the same memory, at least one writes, and nothing orders them. Each card has the races on one variable.</p>
@else
<p class="muted">A site is a pair of source lines whose accesses conflict, and its count is the highest of any scheme. Each card has the sites of one variable.
@if(schemes.size() > 1)
The <a href="#matrix">matrix</a> compares the schemes.
@endif
</p>
@endif
@if(cards.size() < digest.races().size())
<p class="callout cut">This page shows the top ${Numbers.count(cards.size())} of ${Numbers.count(digest.races().size())} variables. <a href="exceptions.csv">exceptions.csv</a> has them all.</p>
@endif
<div class="findings">
<div class="controls">
  <input type="search" placeholder="Filter by file, function, variable, lock or thread name" aria-label="Filter the races" aria-keyshortcuts="/">
  @if(!digest.isCheck())
  <select class="scheme" aria-label="Scheme">
    <option value="">All schemes</option>
    @for(SchemeResult result : schemes)
    <option>${result.scheme().id()}</option>
    @endfor
  </select>
  @endif
  @template.report.order()
</div>
<div class="list">
@for(RaceCard card : cards)
@template.report.race(card, digest)
@endfor
</div>
</div>
@if(schemes.size() > 1)
<h2 id="matrix">Which scheme raises where</h2>
@template.parts.table(SitePairViews.matrix(digest, cards))
@endif
@endif
</section>
