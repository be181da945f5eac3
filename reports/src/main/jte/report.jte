@import dev.faultline.reports.digest.Digest
@import dev.faultline.reports.html.RunViews
@import dev.faultline.reports.text.Numbers
@param Digest digest
@template.page(title = RunViews.program(digest.analysis().run()), tabs = @`
<a href="#overview">Overview</a>
<a href="#exceptions">Exceptions <span class="tally">${Numbers.count(digest.sitePairs().size())}</span></a>
<a href="#sharing">Sharing <span class="tally">${Numbers.count(digest.worthFixing().size())}</span></a>
<a href="#threads">Threads</a>
<a href="#costs">Costs</a>
<a href="#setup">Set-up</a>
`, body = @`
@template.report.overview(digest)
@template.report.exceptions(digest)
@template.report.sharing(digest)
@template.report.threads(digest.analysis(), digest.sources())
@template.report.costs(digest)
@template.report.setup(digest.analysis())
`)
