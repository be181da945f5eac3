@import dev.faultline.reports.html.Prose
@param String text
@for(Prose part : Prose.parts(text))@if(part.isCode())<code>${part.text()}</code>@else${part.text()}@endif@endfor