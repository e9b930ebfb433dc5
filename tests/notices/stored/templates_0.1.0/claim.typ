#import "parts.typ": *

#let findings = (
  suicide: "Limited to the premiums paid, under the policy’s exclusion",
  misstatement: "Adjustment to what the premium bought at the true age and sex",
)

#let body(notice) = {
  let figures = notice.figures
  let paid = minus(figures.total, figures.withheld)
  lead[
    We are sorry for your loss. The claim on this policy was settled on #day(figures.on), for
    *#money(paid)*.
  ]
  [== Who was paid]
  lines(height: auto, ..figures.shares.map(share => (share.payee, money(share.amount))))
  [== How we worked it out]
  let uncovered = (
    minus(figures.proceeds, figures.adjustment) - decimal(figures.unearned_premium)
      - minus(figures.death_benefit, figures.debt) + decimal(figures.overdue_premium)
  )
  lines(
    ([Death benefit on #day(figures.died_on)], money(figures.death_benefit)),
    deducted("Less debt: policy loans and their interest", figures.debt),
    if uncovered > 0 { ("Debt above the benefit, which is not owed", money(uncovered)) },
    deducted("Less overdue premium", figures.overdue_premium),
    if nonzero(figures.unearned_premium) {
      ("Premium paid for time after that day", money(figures.unearned_premium))
    },
    if figures.finding in findings { (findings.at(figures.finding), money(figures.adjustment)) },
    ([Interest for #figures.days days at #percent(figures.rate) a year], money(figures.interest)),
    deducted("Less a sum overpaid earlier", figures.withheld),
    total("Total paid", money(paid)),
  )
  if nonzero(figures.refund) [
    Apart from the claim, we refund #money(figures.refund) that no premium had used.
  ]
  callout("No action is needed.")[The policy is now closed.]
}
