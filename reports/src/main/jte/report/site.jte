@import dev.faultline.models.result.*
@import dev.faultline.reports.digest.*
@import dev.faultline.reports.html.*
@import dev.faultline.reports.text.*
@param SitePair site
@param Sources sources
!{Finding shown = site.shown();}
<details class="card finding" id="site-${site.id()}" data-count="${site.count()}" data-place="${SitePairViews.title(site)}" data-variable="${site.variable()}" data-schemes="${String.join(" ", site.counts().keySet())}" data-terms="${SearchTerms.of(site)}">
<summary>
  <span class="tag ${site.tag()}">${site.tag()}</span>
  <span class="what">@if(shown.isUncertain())<span class="tag minor">uncertain</span> @endif<code>${SitePairViews.title(site)}</code> <span class="muted">${shown.kind().meaning()} on ${site.variable()}</span></span>
  <span class="amount">${Numbers.count(site.count(), "time")}</span>
</summary>
<div class="inside">
<dl class="facts plain">
  <div><dt>Variable</dt><dd><code>${site.variable()}</code></dd></div>
  <div><dt>First seen on</dt><dd>${Numbers.count(shown.size(), "byte")} at <code>${Numbers.hex(shown.address())}</code></dd></div>
  <div><dt>Threads</dt><dd>${Words.list(site.threads().stream().map(String::valueOf).toList())}</dd></div>
  <div><dt>Kinds</dt><dd>${String.join(", ", site.kinds())}</dd></div>
</dl>
<p class="chips">
@for(java.util.Map.Entry<String, Long> count : site.counts().entrySet())
<span><code>${count.getKey()}</code> ${Numbers.count(count.getValue())}</span>
@endfor
</p>
<div class="sides">
@template.report.access("The " + Places.laterAction(shown.kind()) + " that raises", shown.access(), sources)
@template.report.access("The earlier " + Places.earlierAction(shown.kind()), shown.other(), sources)
</div>
@template.report.regions(shown)
@for(SitePair.Raised raised : site.explanations())
<h3>What <code>${raised.scheme().id()}</code> adds</h3>
@for(String note : raised.finding().notes())
<p>${note}</p>
@endfor
<ul>
@for(Finding.Related related : raised.finding().related())
<li><code title="${Places.full(related.site())}">${Places.brief(related.site())}</code> ${related.role()} <span class="muted">(${Places.actor(related.site())})</span></li>
@endfor
</ul>
@endfor
@template.report.stack("Allocated at", shown.variable().allocation())
<p class="permalink"><a href="#site-${site.id()}">Link to this finding</a></p>
</div>
</details>
