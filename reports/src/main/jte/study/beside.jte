@import dev.faultline.reports.html.*
@import dev.faultline.reports.study.PaperViews
@param PaperViews papers
<section class="view" id="beside">
<h1 class="verdict">${papers.verdict()}</h1>
<p class="muted">A figure is compared only if its program ran with the paper's threads, machine and settings, and a mean only if all of the paper's programs that have a workload did. A workload is known by its name, so another input, or a window of a run, can set a figure apart. <a href="paper-figures.csv">paper-figures.csv</a> has every row.</p>
@template.parts.table(papers.tallies())
!{Table means = papers.means();}
@if(!means.rows().isEmpty())
<h2>Means</h2>
@template.parts.table(means)
@endif
@for(PaperViews.Section section : papers.sections())
<h2>${section.title()}</h2>
<dl class="facts">
@for(Panel.Term fact : section.facts())
<div><dt>${fact.name()}</dt><dd>${fact.meaning()}</dd></div>
@endfor
</dl>
@for(PaperViews.Card card : section.figures())
<details class="card">
<summary><span class="what">${card.label()} <span class="muted">· ${card.source()}</span></span><span class="amount">${card.tally()}</span></summary>
<div class="inside">
@template.parts.table(card.table())
</div>
</details>
@endfor
@endfor
</section>
