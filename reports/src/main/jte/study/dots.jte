@import dev.faultline.reports.study.DotChart
@param DotChart chart
<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${DotChart.WIDTH} ${chart.bottom() + 26}" width="${DotChart.WIDTH}" font-family="sans-serif" font-size="13" fill="#222">
<rect width="100%" height="100%" fill="#fff"/>
<text x="${DotChart.LEFT}" y="20">Slowdown (${chart.description()})</text>
<text x="${DotChart.LEFT}" y="38" fill="#555">A dot for each program, and a bar for their geometric mean</text>
@for(DotChart.Mark tick : chart.ticks())
<path d="M${tick.x()} ${DotChart.TOP}V${chart.bottom()}" stroke="${tick.x() == chart.zero() ? "#555" : "#ddd"}"/>
<text x="${tick.x()}" y="${chart.bottom() + 16}" text-anchor="middle">${tick.text()}</text>
@endfor
@for(DotChart.Row row : chart.rows())
<text x="${DotChart.LEFT - 10}" y="${row.y() + 4}" text-anchor="end">${row.scheme()}</text>
<path d="M${chart.zero()} ${row.y()}H${row.mean().x()}" stroke="#9cc3e6" stroke-width="16"/>
@for(DotChart.Mark dot : row.dots())
<circle cx="${dot.x()}" cy="${row.y()}" r="3" fill="#17375e" fill-opacity=".5"><title>${dot.text()}</title></circle>
@endfor
<text x="${DotChart.WIDTH - 10}" y="${row.y() + 4}" text-anchor="end">${row.mean().text()}</text>
@endfor
</svg>
