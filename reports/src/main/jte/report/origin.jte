@import dev.faultline.models.result.Circumstances
@import dev.faultline.reports.digest.Places
@param int thread
@param Circumstances circumstances
@for(Circumstances.Origin origin : circumstances.threads())
@if(origin.thread() == thread && !origin.creation().isEmpty())
<div>
@template.report.stack("Where " + Places.thread(origin.creator(), circumstances) + " created " + Places.thread(thread, circumstances), origin.creation())
</div>
@endif
@endfor
