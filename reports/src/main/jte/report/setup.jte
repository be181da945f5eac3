@import dev.faultline.models.result.Analysis
@import dev.faultline.reports.html.RunViews
@import dev.faultline.reports.text.Numbers
@param Analysis analysis
<section class="view" id="setup">
<h1>Set-up</h1>
@if(!analysis.coverage().functions().isEmpty())
<h2>Where ${analysis.coverage().isSampled() ? "the samples spend their" : "the window spends its"} time</h2>
@template.parts.table(RunViews.functions(analysis.coverage()))
@endif
@if(!analysis.run().isCheck())
<h2>Effective settings</h2>
@template.parts.table(RunViews.settings(analysis.run()))
@endif
<h2>Memory treated as synchronisation</h2>
@if(analysis.synchronisation().isEmpty())
<p class="empty">None, apart from the threading library's own objects.</p>
@else
<p class="muted">Accesses to these variables order threads, and are never reported.
@if(analysis.synchronisation().size() > RunViews.TOP_ATOMICS)
These are the first ${RunViews.TOP_ATOMICS} of ${Numbers.count(analysis.synchronisation().size())}; <a href="report.json">report.json</a> has them all.
@endif
</p>
@template.parts.table(RunViews.synchronisation(analysis))
@endif
<h2>Keys</h2>
<p><kbd>/</kbd> goes to the filter, and <kbd>↓</kbd> from there to the first match. <kbd>j</kbd> and <kbd>k</kbd> go to the next and previous finding, and <kbd>Enter</kbd> opens one.</p>
</section>
