@import dev.faultline.models.result.SchemeInfo
@import dev.faultline.reports.html.Panel
@param SchemeInfo scheme
@param java.util.List<Panel> panels
@param boolean open
<details class="card" id="scheme-${scheme.id()}" data-subject="${scheme.id()}" open="${open}">
<summary><span class="what"><code>${scheme.id()}</code> <span class="muted">${scheme.title()}</span></span></summary>
<div class="inside">
<p>Raises on ${scheme.raisesOn()}. <span class="muted">${scheme.paper()}</span></p>
@for(Panel panel : panels)
@template.parts.panel(panel)
@endfor
@if(!scheme.limits().isEmpty())
<h3>Limits of the model</h3>
<ul class="muted">
@for(String limit : scheme.limits())
<li>${limit}</li>
@endfor
</ul>
@endif
</div>
</details>
