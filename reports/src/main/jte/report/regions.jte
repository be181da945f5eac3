@import dev.faultline.models.result.Finding
@import dev.faultline.reports.digest.Places
@import dev.faultline.reports.html.SitePairViews
@import dev.faultline.reports.text.Numbers
@param Finding finding
!{Finding.Timeline time = finding.timeline();}
<%-- Each scheme has a clock of its own, so a time since the start would not fit the thread timeline. --%>
<h4>The two regions, up to the exception</h4>
<div class="regions">
  <span>${Places.thread(finding.other().thread())}</span>
  <div><b class="${time.otherRegionActive() ? "running" : "ended"}" style="margin-left:${SitePairViews.startPercent(time, time.otherRegionStart())}%"></b></div>
  <small>began ${Numbers.count(time.raisedAt() - time.otherRegionStart(), "cycle")} before, ${time.otherRegionActive() ? "still running" : "since ended"}</small>
  <span>${Places.thread(finding.access().thread())}</span>
  <div><b class="raising" style="margin-left:${SitePairViews.startPercent(time, time.regionStart())}%"></b></div>
  <small>began ${Numbers.count(time.raisedAt() - time.regionStart(), "cycle")} before, and raises</small>
</div>
