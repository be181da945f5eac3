@import dev.faultline.reports.digest.*
@import dev.faultline.reports.html.*
@import dev.faultline.reports.text.Numbers
@param BugCard card
@param Sources sources
<details class="card finding" id="${card.heading().id()}" data-count="${card.count()}" data-place="${card.heading().place()}" data-variable="${card.variable().name()}" data-terms="${SearchTerms.of(card)}">
<summary>@template.report.heading(card.heading())</summary>
<div class="inside">
@template.report.advice(card.circumstances().advice())
@if(!card.doubt().isEmpty())
<p><strong>Uncertain.</strong> @template.parts.prose(card.doubt())</p>
@endif
@template.report.commands(card.circumstances().commands())
<div class="sides">
@for(BugCard.Stop stop : card.stops())
<section>
<h3><span class="muted">${Places.thread(stop.place().site().thread(), card.circumstances())}</span> @template.parts.prose(stop.place().role())</h3>
@template.report.source(stop.place().site(), sources)
@if(!stop.others().isEmpty())
<p class="muted">The same holds for ${Prose.numbered("thread", stop.others().stream().sorted().toList())}.</p>
@endif
@template.report.stack("Call stack", stop.place().site().stack())
</section>
@endfor
</div>
@if(card.placesLeftOut() > 0)
<p class="callout cut">This card leaves out ${Numbers.count(card.placesLeftOut(), "more place")}.@if(card.count() > 0) <a href="bugs.csv">bugs.csv</a> has them all.@endif</p>
@endif
<div class="sides">
@for(int thread : card.threads())
@template.report.origin(thread, card.circumstances())
@endfor
</div>
@template.report.stack("Allocated at", card.allocation())
<p class="permalink"><a href="#${card.heading().id()}">Link to this finding</a></p>
</div>
</details>
