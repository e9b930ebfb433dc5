// Line charts by policy year. A series is (label:, values:, stroke:), and may have a `fill`.
#import "parts.typ": *

#let round-step(rough) = {
  let power = calc.pow(10.0, calc.floor(calc.log(rough)))
  (1, 2, 2.5, 5, 10).map(step => step * power).find(step => step >= rough)
}

#let tick-label(value) = {
  if value == calc.round(value) { "$" + grouped(str(int(value))) } else { "$" + fixed(value, 2) }
}

#let legend(series) = text(9.5pt, series
  .map(one => box(baseline: -3pt, line(length: 14pt, stroke: one.stroke)) + h(6pt) + one.label)
  .join(h(13pt)))

#let plot(series, first-year, width, height, most-years) = {
  let years = calc.max(..series.map(one => one.values.len())) - 1
  let highest = calc.max(1, ..series.map(one => calc.max(..one.values)))
  let step = round-step(highest / 4)
  let ticks = calc.ceil(highest / step)
  let (gutter, floor) = (tick-label(step * ticks).len() * 4.4pt + 9pt, height - 14pt)
  let (across, up) = ((width - gutter - 9pt) / years, (floor - 4pt) / (step * ticks))
  let every = (1, 2, 5, 10, 20, 50).find(every => years / every < most-years)
  set text(8.5pt, fill: muted)

  box(width: width, height: height, {
    let paths = series.map(one => (
      one,
      for (t, y) in one.values.enumerate() { ((gutter + t * across, floor - y * up),) },
    ))
    for (one, points) in paths.filter(((one, _)) => "fill" in one) {
      place(polygon(fill: one.fill, (gutter, floor), ..points, (points.last().first(), floor)))
    }
    let levels = range(ticks + 1).map(tick => floor - tick * step * up)
    let rules = levels.map(y => (curve.move((gutter, y)), curve.line((width - 9pt, y))))
    place(curve(stroke: 0.4pt + line-color, ..rules.flatten()))
    for (tick, y) in levels.enumerate() {
      place(right, dx: gutter - width - 8pt, dy: y - 2.6pt, tick-label(tick * step))
    }
    for t in range(calc.rem-euclid(-first-year, every), years + 1, step: every) {
      place(dx: gutter + t * across - 8pt, dy: floor + 7pt, str(first-year + t))
    }
    for (one, points) in paths.rev() {
      let path = points.slice(1).map(curve.line)
      place(curve(stroke: one.stroke, curve.move(points.first()), ..path))
    }
  })
}

// `yardstick` is none, or (label:, apart:). One that is apart gets a panel and a scale of its own.
#let history-chart(notice, yardstick, height) = {
  let (chart, first-year) = (notice.background.chart, int(notice.policy.issued.slice(0, 4)))
  let pen(color, thickness) = (paint: color, thickness: thickness, join: "round", cap: "round")
  let series = (
    (label: "Death benefit", values: chart.death_benefit, stroke: pen(accent, 2pt)),
    (label: "Cash value", values: chart.cash_value, stroke: pen(gold, 1.6pt), fill: gold-tint),
  )
  let (full, main, panel) = (6.75in, 4.2in, 2.35in)
  let drawn(series, width, most-years) = {
    legend(series) + parbreak() + plot(series, first-year, width, height, most-years)
  }
  let drawing = if yardstick == none or chart.yardstick.len() < 2 {
    drawn(series, full, 9)
  } else {
    let start = if yardstick.apart { 100 } else { chart.death_benefit.first() }
    let followed = (
      label: yardstick.label,
      values: chart.yardstick.map(value => start * value / chart.yardstick.first()),
      // On the same axes it is a pale band, which still shows where the benefit lies on top of it.
      stroke: if yardstick.apart { pen(muted, 1.3pt) } else { pen(band, 6.5pt) },
    )
    if yardstick.apart {
      side-by-side((main, drawn(series, main, 7)), (panel, drawn((followed,), panel, 5)))
    } else {
      drawn((..series, followed), full, 9)
    }
  }
  let ends(values) = {
    "from " + tick-label(calc.round(values.first())) + " to " + tick-label(calc.round(values.last()))
  }
  let alt = (
    "Chart. Since issue the death benefit has gone " + ends(chart.death_benefit)
      + ", and the cash value " + ends(chart.cash_value) + "."
  )
  figure(alt: alt, align(left, drawing))
}
