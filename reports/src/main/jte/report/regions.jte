@import dev.faultline.models.result.Finding
@import dev.faultline.reports.digest.Places
@import dev.faultline.reports.html.SitePairViews
@import dev.faultline.reports.text.Numbers
@param Finding finding
!{Finding.Timeline time = finding.timeline();}
<h4>The two regions, in logical cycles</h4>
<div class="regions">
  <span>${Places.thread(finding.other().thread())}</span>
  <div><b class="${time.otherRegionActive() ? "running" : "ended"}" style="margin-left:${SitePairViews.startPercent(time, time.otherRegionStart())}%"></b></div>
  <small>from ${Numbers.count(time.otherRegionStart())}, ${time.otherRegionActive() ? "still running" : "since ended"}</small>
  <span>${Places.thread(finding.access().thread())}</span>
  <div><b class="raising" style="margin-left:${SitePairViews.startPercent(time, time.regionStart())}%"></b></div>
  <small>from ${Numbers.count(time.regionStart())}, raises at ${Numbers.count(time.raisedAt())}</small>
</div>
