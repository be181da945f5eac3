@import dev.faultline.models.result.SourceFrame
@import dev.faultline.reports.digest.Places
@import dev.faultline.reports.text.Words
@param String title
@param java.util.List<SourceFrame> frames
@if(!frames.isEmpty())
@if(!title.isEmpty())
<h4>${title}</h4>
@endif
<ol class="stack">
@for(SourceFrame frame : frames)
<li class="${frame.system() ? "system" : null}">${Words.shortened(frame.function(), 160)} <span class="muted" title="${Places.full(frame)}">${Places.brief(frame)}${frame.inlined() ? ", inlined" : ""}</span></li>
@endfor
</ol>
@endif
