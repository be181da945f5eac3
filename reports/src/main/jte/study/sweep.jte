@import dev.faultline.reports.study.StudyViews
@param StudyViews views
<section class="view" id="sweeps" data-sweep="${views.sweepJson()}">
<h1>Sweeps</h1>
<p class="muted">The three costs, and every other metric that changes with the thread count or a swept setting. Whiskers are 95% intervals.</p>
<div class="choosers">
<label>Plot <select id="sweep-figure"></select></label>
<label>against <select id="sweep-axis"></select></label>
<label>for <select id="sweep-lines"></select></label>
</div>
@template.study.choosers(views.choosers())
<figure class="chart">
  <figcaption><span></span><button type="button">Save as SVG</button></figcaption>
</figure>
</section>
