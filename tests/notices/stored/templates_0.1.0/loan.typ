// A loan that the owner asked for, or one made automatically to pay a premium.
#import "parts.typ": *

#let body(notice) = {
  let figures = notice.figures
  let automatic = figures.event == "PremiumBorrowed"
  let earlier = minus(figures.debt, figures.amount)
  lead(if automatic [
    The premium due on #day(figures.due) was not paid, so, as you had chosen, we lent you
    *#money(figures.amount)* to pay it.
  ] else [
    We granted your policy loan of *#money(figures.amount)* on #day(figures.on).
  ])
  tiles(
    ("This loan", money(figures.amount), day(figures.on)),
    ("Your whole debt", money(figures.debt), [With interest to that day]),
    ("Interest", percent(figures.rate), [A year, counted daily]),
  )
  callout("Repay when you like.")[There is no schedule, and you can repay any part at any time.]
  if nonzero(figures.withheld) [
    We kept back #money(figures.withheld) of this loan for a sum overpaid earlier.
  ]
  [== How your debt will grow]
  lines(
    ("This loan", money(figures.amount)),
    if earlier != 0 { ("Any earlier loans, and interest so far", money(earlier)) },
    ([Interest to your next anniversary], money(minus(figures.debt_then, figures.debt))),
    total([Debt on #day(figures.next_anniversary), if you repay nothing], money(figures.debt_then)),
  )
  [
    == What a loan means for your policy
    - Unpaid interest is added to the loan on each anniversary, and then bears interest itself.
    - Your debt comes out of any death claim or surrender.
    - If the debt ever passes your cash value, we will warn you. The policy would end
      #notice.background.debt_notice_days days later unless you reduced it.
  ]
}
