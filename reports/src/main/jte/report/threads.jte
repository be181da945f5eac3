@import dev.faultline.models.result.*
@import dev.faultline.reports.digest.Sources
@import dev.faultline.reports.html.TimelineViews
@import dev.faultline.reports.text.Numbers
@param Analysis analysis
@param Sources sources
!{Activity activity = analysis.activity();}
<section class="view" id="threads">
<h1>Threads</h1>
@if(!analysis.run().wasReplayed())
<p class="empty">This check replayed nothing, so it did not measure how threads run and wait. <code>faultline check --sharing</code> does.</p>
@else
<p class="muted">On average ${Numbers.readable(analysis.run().parallelism())} of ${Numbers.count(analysis.run().threads(), "thread")} ran at once. This is the replay's time, in which an instruction takes one cycle, and sleep and I/O take none.</p>
@if(activity.cycles() > 0)
@if(activity.rows().size() < analysis.run().threads())
<p class="callout cut">The timeline shows the first ${activity.rows().size()} threads. The table covers them all.</p>
@endif
<div class="card timeline">
<p class="legend">
<span class="runs">running</span>
@for(Activity.Cause cause : TimelineViews.causes(activity))
<span class="${TimelineViews.style(cause)}">${TimelineViews.name(cause)}</span>
@endfor
</p>
<small class="number">running</small>
@for(Activity.Row row : activity.rows())
<span>thread ${row.thread()}</span>
<svg viewBox="0 0 ${TimelineViews.across(activity, activity.cycles())} ${TimelineViews.HEIGHT}" preserveAspectRatio="none" role="group" aria-label="Thread ${row.thread()} over time">
<rect class="runs" x="${TimelineViews.across(activity, row.start())}" width="${TimelineViews.across(activity, row.end() - row.start())}" height="${TimelineViews.HEIGHT}"><title>running: ${TimelineViews.running(row)}</title></rect>
@for(TimelineViews.Layer layer : TimelineViews.layers(activity, row))
<a href="${layer.link().isEmpty() ? null : layer.link()}" tabindex="-1"><path class="${layer.style()}" d="${layer.path()}"><title>${layer.title()}</title></path></a>
@endfor
</svg>
<span class="number">${TimelineViews.running(row)}</span>
@endfor
<span>cycles</span>
<div class="axis">
@for(TimelineViews.Tick tick : TimelineViews.ticks(activity))
<i style="left:${tick.at()}%">${tick.label()}</i>
@endfor
</div>
</div>
<p class="muted">A column stands for ${Numbers.count(activity.columnCycles(), "cycle")}. Its colours show what share of them the thread ran, and what it waited for. Click a wait to see its source line.</p>
@endif
@for(int index = 0; index < activity.waits().size(); index++)
!{Activity.Wait wait = activity.waits().get(index);}
<div class="card inside wait" id="${TimelineViews.id(index)}">
<h3>${TimelineViews.place(wait)} <span class="muted">${TimelineViews.name(wait.cause())}: ${Numbers.count(wait.cycles(), "cycle")} in ${Numbers.count(wait.count(), "wait")}</span></h3>
@template.report.source(new AccessSite(-1, 0, wait.location(), wait.stack(), java.util.List.of()), sources)
@template.report.stack("Call stack of the first", wait.stack())
</div>
@endfor
<h2>Where threads wait</h2>
@if(activity.waits().isEmpty())
<p class="empty">No thread waited for another in this replay.</p>
@else
@template.parts.table(TimelineViews.waits(activity))
@endif
@endif
</section>
