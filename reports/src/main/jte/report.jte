@import dev.faultline.models.result.Bugs
@import dev.faultline.reports.digest.Digest
@import dev.faultline.reports.html.*
@import dev.faultline.reports.text.Numbers
@param Digest digest
!{Bugs bugs = digest.analysis().bugs();}
!{boolean hasBugsView = bugs.searched() || !bugs.hangs().isEmpty();}
@template.page(title = RunViews.program(digest.analysis().run()), tabs = @`
<a href="#overview">Overview</a>
<a href="#${SitePairViews.view(digest)}">${digest.isCheck() ? "Data races" : "Exceptions"} <span class="tally">${Numbers.count(digest.races().size())}</span></a>
@if(hasBugsView)
<a href="#bugs">Bugs <span class="tally">${Numbers.count(bugs.found().size())}</span></a>
@endif
<a href="#sharing">Sharing@if(digest.analysis().run().wasReplayed()) <span class="tally">${Numbers.count(digest.worthFixing().size())}</span>@endif</a>
<a href="#threads">Threads</a>
@if(!digest.isCheck())
<a href="#costs">Costs</a>
@endif
<a href="#setup">Set-up</a>
`, body = @`
@template.report.overview(digest)
@template.report.races(digest)
@if(hasBugsView)
@template.report.bugs(digest)
@endif
@template.report.sharing(digest)
@template.report.threads(digest.analysis(), digest.sources())
@if(!digest.isCheck())
@template.report.costs(digest)
@endif
@template.report.setup(digest.analysis())
`)
