@import dev.faultline.reports.text.*
@param java.util.List<java.util.List<String>> commands
!{int shown = Math.min(10, commands.size());}
@if(shown > 0)
<h4>In ${Numbers.count(commands.size(), "process")}${shown < commands.size() ? ", of which these are the first " + shown : ""}</h4>
@for(java.util.List<String> command : commands.subList(0, shown))
<p class="command"><code>${Words.shortened(Words.shellCommand(command), 1000)}</code></p>
@endfor
@endif
