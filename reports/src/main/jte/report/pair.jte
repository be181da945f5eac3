@import dev.faultline.models.result.*
@import dev.faultline.reports.digest.*
@param SitePair site
@param Digest digest
!{Finding shown = site.shown();}
<div class="sides">
@template.report.access("The " + Places.laterAction(shown) + (digest.isCheck() ? "" : " that raises"), shown.access(), 0, shown.circumstances(), digest)
@template.report.access("The earlier " + Places.earlierAction(shown), shown.other(), 1, shown.circumstances(), digest)
</div>
@if(!digest.isCheck())
@template.report.regions(shown)
@endif
@for(SitePair.Raised raised : site.explanations())
<h3>@if(digest.isCheck())Notes@else What <code>${raised.scheme().id()}</code> adds@endif</h3>
@for(String note : raised.finding().notes())
<p>@template.parts.prose(note)</p>
@endfor
<ul>
@for(Finding.Related related : raised.finding().related())
<li><code title="${Places.full(related.site())}">${Places.brief(related.site())}</code> @template.parts.prose(related.role()) <span class="muted">(${Places.actor(related.site())})</span></li>
@endfor
</ul>
@endfor
