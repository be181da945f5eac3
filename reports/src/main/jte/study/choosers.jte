@import dev.faultline.reports.study.StudyViews
@param java.util.List<StudyViews.Chooser> choosers
@if(!choosers.isEmpty())
<div class="choosers">
@for(StudyViews.Chooser chooser : choosers)
<label>${chooser.name()} <select data-axis="${chooser.axis()}" data-name="${chooser.name()}" autocomplete="off">
@for(String value : chooser.values())
<option value="${value}" selected="${value.equals(chooser.first())}">${value}</option>
@endfor
</select></label>
@endfor
</div>
<p class="empty no-slice" hidden>No analysis has finished with these values.</p>
@endif
