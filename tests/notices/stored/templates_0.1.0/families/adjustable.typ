#import "../parts.typ": *

#let changed(year) = year.event == "ReserveRebased"

#let why(notice) = if changed(notice.background.year) [
  The change that you asked for took effect that day.
] else [
  Your plan is still #lower(plan-name(notice.background.year.shape)).
]

#let yardstick(notice) = none

#let working(notice) = {
  let (year, before) = (notice.background.year, notice.background.year_before)
  let both(label, shown) = (label, if "shape" in before { shown(before) } else { "" }, shown(year))
  [== Your plan, before and after]
  lines(
    head: ("", "The year just ended", "The year ahead"),
    widths: (1fr, 1.9in, 1.9in),
    both("Plan", one => plan-name(one.shape)),
    both("Face amount", one => money(one.shape.face)),
    both("Annual premium", one => money(one.annual_premium)),
    both("Cash value at the year’s end", one => money(one.next_cash_value)),
  )
  if changed(year) [
    All of your cash value of #money(year.cash_value) carried over to the new plan, and was allowed
    for in its premium.
  ] else [Nothing was changed this year. ]
  [You can ask to change the face amount, the premium or the plan, from any anniversary.]
}

#let plan(notice) = [
  Your plan is #lower(plan-name(notice.background.year.shape)). From any anniversary you can change
  the face amount, the premium or the plan, and keep your cash value. A larger face amount needs
  evidence of insurability.
]
