@import dev.faultline.models.result.Exploration
@import dev.faultline.reports.digest.Sources
@import dev.faultline.reports.story.ScheduleStory
@param Exploration search
@param Sources sources
!{java.util.List<Integer> threads = search.story().stream().map(Exploration.Scene::thread).filter(thread -> thread >= 0).distinct().sorted().toList();}
!{boolean hasLanes = threads.size() > 1 && threads.size() <= 5;}
<h2>The failing schedule</h2>
<p class="muted">The program ${search.failure()}, ${ScheduleStory.cause(search)}. Time runs downwards. <a href="failing.schedule">failing.schedule</a> makes it happen again, with <code>--follow</code>.</p>
<ol class="schedule" style="--lanes: ${hasLanes ? threads.size() : 1}">
@for(int place = 0; place < search.story().size(); place++)
!{Exploration.Scene scene = search.story().get(place);}
!{boolean isLast = place == search.story().size() - 1;}
!{int lane = hasLanes ? threads.indexOf(scene.thread()) : -1;}
<li class="${scene.isForced() ? "forced" : isLast ? "last" : "unforced"}" style="--row: ${place + 1}; --lane: ${Math.max(0, lane) + 1}; --thread: var(--series-${Math.max(0, threads.indexOf(scene.thread())) % 8})">
<p>${scene.sentence()}</p>
@if((scene.isForced() || isLast) && !scene.site().stack().isEmpty())
@template.report.source(scene.site(), sources)
<details><summary>Call stack</summary>@template.report.stack("", scene.site().stack())</details>
@endif
</li>
@endfor
</ol>
