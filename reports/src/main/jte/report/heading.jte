@import dev.faultline.reports.html.Heading
@param Heading heading
<span class="tag ${heading.style()}">${heading.tag()}</span>
<span class="what">@if(heading.isUncertain())<span class="tag minor">uncertain</span> @endif<code>${heading.place()}</code> <span class="muted">@template.parts.prose(heading.text())</span></span>
<span class="amount">${heading.amount()}</span>
