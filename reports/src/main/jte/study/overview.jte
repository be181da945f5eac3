@import dev.faultline.reports.html.Panel
@import dev.faultline.reports.study.*
@param StudyViews views
<section class="view" id="overview">
<p class="muted">${views.study().title()}</p>
<h1 class="verdict ${views.failures().isEmpty() ? "quiet" : "loud"}">${views.verdict()}</h1>
@if(!views.failures().isEmpty())
<aside class="callout">
<h3>Failed, and missing from every figure</h3>
<ul>
@for(Study.Job job : views.failures())
<li>${job.description()}: ${job.failure()}@if(!job.log().isEmpty()) (<a href="${job.log()}">log</a>)@endif</li>
@endfor
</ul>
</aside>
@endif
@template.parts.notes("Skipped", views.study().skipped().stream().map(skipped -> skipped.workload() + ": " + skipped.reason()).toList())
<h2>This study</h2>
<dl class="facts">
@for(Panel.Term fact : views.facts())
<div><dt>${fact.name()}</dt><dd>${fact.meaning()}</dd></div>
@endfor
</dl>
<p class="muted">Values are means over the seeds, with 95% intervals where they vary. <a href="summary.csv">summary.csv</a> has them all, and <a href="#runs">Runs</a> has each run's caveats.</p>
!{java.util.List<dev.faultline.reports.html.Chart> slowdowns = views.slowdowns();}
@if(!slowdowns.isEmpty())
<h2>On one machine</h2>
<p class="muted">Means over all runs, geometric for slowdown and traffic. A scheme nearer the bottom left costs less. A software scheme is charged for waiting, but not for its instrumentation.</p>
@template.parts.charts(slowdowns)
@endif
@for(Panel panel : views.comparisons())
@template.parts.panel(panel)
@endfor
</section>
