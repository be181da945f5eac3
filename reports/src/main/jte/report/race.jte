@import dev.faultline.models.result.*
@import dev.faultline.reports.digest.*
@import dev.faultline.reports.html.*
@import dev.faultline.reports.text.*
@param RaceCard card
@param Digest digest
!{RacyVariable race = card.race();}
!{Finding shown = race.shown();}
<details class="card finding" id="${card.heading().id()}" data-count="${race.count()}" data-place="${card.heading().place()}" data-variable="${race.name()}" data-schemes="${String.join(" ", card.counts().keySet())}" data-terms="${SearchTerms.of(race)}">
<summary>@template.report.heading(card.heading())</summary>
<div class="inside">
@template.report.advice(card.advice())
<dl class="facts plain">
  <div><dt>Variable</dt><dd><code>${Words.list(race.first().variables())}</code></dd></div>
  <div><dt>First seen on</dt><dd>${Numbers.count(shown.size(), "byte")} at <code>${Numbers.hex(shown.address())}</code></dd></div>
  <div><dt>Threads</dt><dd>${card.threads()}</dd></div>
  @if(!digest.isCheck())
  <div><dt>Kinds</dt><dd>${card.kinds()}</dd></div>
  @endif
</dl>
@if(!digest.isCheck())
<p class="chips">
@for(java.util.Map.Entry<String, Long> count : card.counts().entrySet())
<span><code>${count.getKey()}</code> ${Numbers.count(count.getValue())}</span>
@endfor
</p>
@endif
@template.report.commands(race.commands())
<div id="${card.pairs().get(0).anchor()}">
@template.report.pair(race.first(), digest)
</div>
@template.report.stack("Allocated at", shown.variable().allocation())
@if(race.pairs().size() > 1)
<h3>Other pairs of lines that race on it</h3>
@for(RaceCard.Pair pair : card.pairs().subList(1, card.pairs().size()))
<details class="pair" id="${pair.anchor()}">
<summary>@if(pair.site().shown().isUncertain())<span class="tag minor">uncertain</span> @endif<span class="place">${SitePairViews.title(pair.site())}</span> <span class="muted">${pair.site().predicted() ? "predicted " : ""}${pair.site().shown().kind().meaning()}, ${Numbers.count(pair.site().count(), "time")}</span></summary>
@template.report.advice(pair.advice().equals(card.advice()) ? "" : pair.advice())
@template.report.pair(pair.site(), digest)
</details>
@endfor
@endif
@if(card.pairs().size() < race.pairs().size())
<p class="callout cut">This card shows ${Numbers.count(card.pairs().size())} of ${Numbers.count(race.pairs().size())} pairs. <a href="exceptions.csv">exceptions.csv</a> has them all.</p>
<h4>${Numbers.count(race.lines().size(), "line")} that take part</h4>
<p class="place">${card.lines()}</p>
@endif
<p class="permalink"><a href="#${card.heading().id()}">Link to this finding</a></p>
</div>
</details>
