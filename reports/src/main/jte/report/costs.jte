@import dev.faultline.models.result.SchemeResult
@import dev.faultline.reports.digest.Digest
@import dev.faultline.reports.html.*
@param Digest digest
!{java.util.List<SchemeResult> schemes = digest.analysis().schemes();}
!{java.util.List<Chart> availability = SchemeViews.availability(digest);}
!{java.util.List<Chart> slowdowns = SchemeViews.slowdowns(digest);}
<section class="view" id="costs">
<h1>Costs</h1>
<p class="muted">What each scheme measured, in the layout of its paper.
@if(digest.analysis().run().runs() > 1)
Values are means over ${digest.analysis().run().runs()} runs, with 95% intervals. Percentiles are the first run's.
@endif
</p>
@if(!slowdowns.isEmpty())
<h2>On one machine: ${digest.analysis().run().machine()}</h2>
<p class="muted">A scheme nearer the bottom left costs less. Storage has a core's share of any shared cache or memory that the scheme uses. A software scheme is charged for waiting, but not for its instrumentation.</p>
@template.parts.charts(slowdowns)
@endif
@if(!availability.isEmpty())
<h2>Availability against cost</h2>
<p class="muted">A scheme nearer the top left runs longer between exceptions, and costs less.</p>
@template.parts.charts(availability)
@endif
@if(!availability.isEmpty() || !slowdowns.isEmpty())
<h2>Each scheme</h2>
@endif
@for(int at = 0; at < schemes.size(); at++)
!{boolean open = at == 0 && (availability.isEmpty() || schemes.size() == 1);}
@template.parts.scheme(schemes.get(at).scheme(), SchemeViews.panels(schemes.get(at), RunViews.program(digest.analysis().run())), open)
@endfor
</section>
