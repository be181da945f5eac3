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
<h1 class="verdict ${digest.sitePairs().isEmpty() ? "quiet" : "loud"}">${digest.verdict()}</h1>
@template.parts.notes("Keep in mind", digest.caveats())
@if(!digest.sitePairs().isEmpty() || !digest.worthFixing().isEmpty())
<h2>Start here</h2>
<ul class="leads">
@for(SitePair site : digest.sitePairs().stream().limit(3).toList())
<li><a href="#site-${site.id()}">
  <span class="tag ${site.tag()}">${site.tag()}</span>
  <span class="what">@if(site.shown().isUncertain())<span class="tag minor">uncertain</span> @endif<code>${SitePairViews.title(site)}</code> <span class="muted">${site.shown().kind().meaning()} on ${site.variable()}</span></span>
  <span class="amount">${Numbers.count(site.count(), "time")}</span>
</a></li>
@endfor
@for(FalseSharing sharing : digest.worthFixing().stream().limit(2).toList())
<li><a href="#line-${sharing.id()}">
  <span class="tag sharing">false sharing</span>
  <span class="what"><code>${Places.brief(sharing.pair().access())}</code> <span class="muted">${sharing.variable()}</span></span>
  <span class="amount">${Numbers.count(sharing.misses(), "miss")}</span>
</a></li>
@endfor
</ul>
@endif
<h2>Schemes</h2>
@template.parts.table(SchemeViews.comparison(digest))
<h2>This run</h2>
<dl class="facts">
@for(Panel.Term fact : RunViews.facts(run))
<div><dt>${fact.name()}</dt><dd>${fact.meaning()}</dd></div>
@endfor
</dl>
<p class="muted">See <a href="#setup">every effective setting</a>.</p>
</section>
