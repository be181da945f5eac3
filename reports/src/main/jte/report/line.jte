@import dev.faultline.models.result.SharedLine
@import dev.faultline.reports.digest.*
@import dev.faultline.reports.html.*
@import dev.faultline.reports.text.Numbers
@param FalseSharing sharing
@param int lineBytes
@param Sources sources
!{SharedLine line = sharing.worst();}
!{SharedLine.Pair pair = sharing.pair();}
!{Heading heading = Heading.of(sharing);}
<details class="card finding" id="${heading.id()}" data-count="${sharing.misses()}" data-place="${heading.place()}" data-variable="${sharing.variable()}" data-terms="${SearchTerms.of(line)}">
<summary>@template.report.heading(heading)</summary>
<div class="inside">
<p>${Numbers.count(sharing.misses(), "miss")} in ${Numbers.count(sharing.lines(), "line")}, or ${sharing.rate()}. ${sharing.whyNotWorthFixing()}</p>
@if(sharing.isProgramsLayout())
@template.report.advice(sharing.cure().advice())
@endif
<h3>${sharing.lines() > 1 ? "The costliest line" : "The line"} <span class="muted">at ${Numbers.hex(line.address())}: ${Numbers.count(line.falseMisses())} misses from false sharing, ${Numbers.count(line.trueMisses())} from true</span></h3>
<div class="bytemap" style="--bytes:${lineBytes}">
<span>byte</span>
<div class="ruler">
@for(int at = 0; at < lineBytes; at += 8)
<i style="grid-column:${at + 1}/span ${Math.min(8, lineBytes)}">${at}</i>
@endfor
</div>
<span>data</span>
<div class="names">
@for(SharingViews.Span span : SharingViews.variables(line, lineBytes))
<i style="grid-column:${span.start() + 1}/span ${span.length()}" title="${span.label()}">${span.label()}</i>
@endfor
</div>
@for(SharedLine.Use use : SharingViews.threads(line))
<span>thread ${use.thread()}</span>
<div class="bytes" style="--thread:var(--series-${Math.floorMod(use.thread() - 1, 8)})">
@for(SharingViews.Span span : SharingViews.accesses(use, lineBytes))
!{String meaning = span.label() + "s bytes " + span.start() + " to " + (span.start() + span.length() - 1);}
<i class="${span.label()}" style="grid-column:${span.start() + 1}/span ${span.length()}" role="img" title="${meaning}" aria-label="${meaning}"></i>
@endfor
</div>
@endfor
<span></span>
<p class="key"><i class="write"></i> written <i class="read"></i> only read · from the line's first miss on@if(line.uses().size() > SharingViews.TOP_THREADS) · ${SharingViews.TOP_THREADS} of ${line.uses().size()} threads are shown@endif</p>
</div>
<div class="sides">
@template.report.source(pair.access(), sources)
@if(!Places.full(pair.other()).equals(Places.full(pair.access())))
@template.report.source(pair.other(), sources)
@endif
</div>
@template.parts.table(SharingViews.pairs(line))
@if(line.pairs().size() > SharingViews.TOP_PAIRS)
<p class="muted">These are the top ${SharingViews.TOP_PAIRS} of ${Numbers.count(line.pairs().size())} pairs; <a href="false-sharing.csv">false-sharing.csv</a> has them all.</p>
@endif
@template.report.stack("Allocated at", pair.variable().allocation())
<p class="permalink"><a href="#${heading.id()}">Link to this finding</a></p>
</div>
</details>
