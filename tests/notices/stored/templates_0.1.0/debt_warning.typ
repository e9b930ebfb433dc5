#import "parts.typ": *

#let body(notice) = {
  let figures = notice.figures
  lead[
    Your policy loan has grown past your cash value. To keep your policy, please repay
    *#money(figures.to_pay)* by *#day(figures.deadline)*.
  ]
  tiles(
    ("Amount to repay", money(figures.to_pay), [Or more, if you can]),
    ("Last day to pay", day(figures.deadline), [You are covered until then]),
  )
  callout("Your policy is at risk of lapsing.", urgent: true)[
    #how-to-pay(notice) Mark it as a loan repayment.
  ]
  [== How we worked it out]
  let excess = minus(figures.debt, figures.cash_value)
  lines(
    ([Debt on #day(figures.on)], money(figures.debt)),
    ("Less the cash value", less(figures.cash_value)),
    ([Interest to #day(figures.deadline)], money(decimal(figures.to_pay) - excess)),
    total("Amount to repay", money(figures.to_pay)),
  )
  [
    Interest goes on at #percent(notice.background.loan_rate) a year, so repaying only this much may
    soon bring another warning.

    == If it is not paid
    If the debt is still above the cash value on #day(figures.deadline), the cash value will settle
    it and the policy will end. It could not then be reinstated.
  ]
}
