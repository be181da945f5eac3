@import dev.faultline.models.result.*
@import dev.faultline.reports.digest.*
@import dev.faultline.reports.text.*
@param String role
@param AccessSite site
@param int side
@param Circumstances circumstances
@param Digest digest
!{String function = site.location().function();}
<section>
<h3>${role} <span class="muted">by ${Places.thread(site.thread(), circumstances)}${function.isEmpty() ? "" : " in " + Words.shortened(function, 160)}</span></h3>
@template.report.source(site, digest.sources())
@if(side < circumstances.sides().size())
!{java.util.List<String> locks = circumstances.sides().get(side).locks();}
<p class="chips locks">${locks.isEmpty() ? "Holds no lock" : "Holds"}
@for(String lock : locks)
<span>@template.parts.prose(lock)</span>
@endfor
</p>
@endif
@template.report.stack("Call stack", site.stack())
@template.report.origin(site.thread(), circumstances)
@if(!site.code().isEmpty())
<details class="machine" open="${!digest.isCheck()}">
<summary>Machine code</summary>
<div class="listing"><div>
@for(AccessSite.CodeLine line : site.code())
<p class="${line.pc() == site.pc() ? "here" : null}"><i>${Numbers.hex(line.pc())}</i>${line.text()}</p>
@endfor
</div></div>
</details>
@endif
</section>
