@import dev.faultline.models.result.SchemeInfo
@import dev.faultline.reports.html.*
@import dev.faultline.reports.study.*
@param StudyViews views
@template.page(title = views.study().title(), tabs = @`
<a href="#overview">Overview</a>
<a href="#papers">Schemes</a>
@if(!views.papers().isEmpty())
<a href="#beside">Beside the papers</a>
@endif
@if(!views.choosers().isEmpty())
<a href="#sweeps">Sweeps</a>
@endif
<a href="#runs">Runs</a>
`, body = @`
<div data-series="${views.seriesJson()}">
@template.study.overview(views)
<section class="view" id="papers">
<h1>Each scheme, in the layout of its paper</h1>
<p class="muted">Values are means over ${views.repeats()}, with 95% intervals where they vary.</p>
@for(SchemeInfo scheme : views.schemes())
@template.parts.scheme(scheme, views.paperPanels(scheme), views.schemes().size() < 2)
@endfor
!{java.util.List<SliceViews> slices = views.slices();}
@if(slices.stream().anyMatch(slice -> !slice.availability().isEmpty()))
<h2>Availability against cost</h2>
<p class="muted">Geometric means over the workloads. A scheme nearer the top left runs longer between exceptions, and costs less.</p>
@template.study.choosers(views.choosers())
@for(SliceViews slice : slices)
<div class="slice" data-slice="${slice.json()}" data-subject="${slice.description()}">
<p class="muted">${slice.description()}</p>
@template.parts.charts(slice.availability())
</div>
@endfor
@endif
</section>
@if(!views.papers().isEmpty())
@template.study.beside(views.papers())
@endif
@if(!views.choosers().isEmpty())
@template.study.sweep(views)
@endif
<section class="view" id="runs">
<h1>Runs</h1>
<p class="muted">Each has a report of its own, with the source lines. <a href="jobs.csv">jobs.csv</a> lists every job and its log.</p>
@template.parts.table(views.runs())
</section>
</div>
`)
