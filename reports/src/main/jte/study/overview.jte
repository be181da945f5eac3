@import dev.faultline.reports.html.*
@import dev.faultline.reports.study.*
@param StudyViews views
<section class="view" id="overview">
<p class="muted">${views.study().title()}</p>
<h1 class="verdict ${views.failures().isEmpty() ? "quiet" : "loud"}">${views.verdict()}</h1>
@template.parts.notes("Unfinished", views.unfinished())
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
<p class="muted">Values are means over ${views.repeats()}, with 95% intervals where they vary.@if(views.hasEstimates()) Long runs were sampled, so their costs are estimates, and a sampled scheme's exceptions come from the samples only.@endif <a href="summary.csv">summary.csv</a> has them all, and <a href="#runs">Runs</a> has each run's caveats.</p>
!{java.util.List<SliceViews> slices = views.slices();}
@if(slices.stream().anyMatch(slice -> !slice.costs().isEmpty()))
<h2>Costs</h2>
<p class="muted">Storage has a core's share of any shared cache or memory that a scheme uses. A software scheme is charged for waiting, but not for its instrumentation. A scheme's mean covers the workloads for which it has a bar.</p>
@template.study.choosers(views.choosers())
@for(SliceViews slice : slices)
<div class="slice" data-slice="${slice.json()}" data-subject="${slice.description()}">
<p class="muted">${slice.description()}.@if(!slice.hasOneMachine()) The schemes' baselines differ, so rank them only with <code>--machine common</code>.@endif</p>
@for(Panel cost : slice.costs())
@template.parts.charts(cost.charts())
<details class="numbers">
<summary>${cost.title()} as a table</summary>
@template.parts.table(cost.table())
</details>
@endfor
!{java.util.List<Chart> slowdowns = slice.slowdowns();}
@if(!slowdowns.isEmpty())
<h3>The means against each other</h3>
<p class="muted">A scheme nearer the bottom left costs less.</p>
@template.parts.charts(slowdowns)
@endif
</div>
@endfor
@endif
@for(Panel panel : views.findings())
@template.parts.panel(panel)
@endfor
</section>
