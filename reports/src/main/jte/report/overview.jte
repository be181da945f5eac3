@import dev.faultline.models.result.Analysis
@import dev.faultline.reports.digest.*
@import dev.faultline.reports.html.*
@import dev.faultline.reports.text.*
@param Digest digest
!{Analysis.Run run = digest.analysis().run();}
<section class="view" id="overview">
@if(!run.command().isEmpty())
<p class="command"><code>${Words.shellCommand(run.command())}</code></p>
@endif
<h1 class="verdict ${digest.sitePairs().isEmpty() && digest.analysis().bugs().found().isEmpty() && !digest.analysis().exploration().hasFailed() ? "quiet" : "loud"}">${digest.verdict()}</h1>
@template.parts.notes("Keep in mind", digest.caveats())
@if(digest.analysis().exploration().hasFailed())
@template.report.schedule(digest.analysis().exploration(), digest.sources())
@endif
!{java.util.List<Heading> leads = Heading.leads(digest);}
@if(!leads.isEmpty())
<h2>Start here</h2>
<ul class="leads">
@for(Heading lead : leads)
<li><a href="#${lead.id()}">@template.report.heading(lead)</a></li>
@endfor
</ul>
@endif
@if(!digest.isCheck())
<h2>Schemes</h2>
@template.parts.table(SchemeViews.comparison(digest))
@endif
<h2>This run</h2>
<dl class="facts">
@for(Panel.Term fact : RunViews.facts(run))
<div><dt>${fact.name()}</dt><dd>${fact.meaning()}</dd></div>
@endfor
</dl>
@if(!digest.isCheck())
<p class="muted">See <a href="#setup">every effective setting</a>.</p>
@endif
</section>
