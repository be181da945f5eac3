@param String advice
@if(!advice.isEmpty())
<p class="callout cure"><strong>The fix.</strong> @template.parts.prose(advice)</p>
@endif
