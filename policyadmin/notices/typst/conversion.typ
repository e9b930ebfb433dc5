// The closing letter of a policy that has been converted. ending.typ hands over to it.
#import "parts.typ": *

#let body(notice) = {
  let (figures, new) = (notice.figures, notice.figures.conversion)
  let held = decimal(figures.payable) + decimal(figures.refund)
  let payable = held - decimal(figures.withheld)
  let owing = calc.max(decimal(0), decimal(new.premium_owing) - decimal(figures.withheld))
  lead[
    Your policy was converted on #day(figures.on). Your coverage continues without a break under
    policy *#new.number*.
    #if payable > 0 [*#money(payable)* is payable to you.]
  ]
  tiles(
    ("New policy", money(new.face_amount), [#new.product, from #day(figures.on)]),
    if owing > 0 { ("Still owed on this policy", money(owing), [For the days before the conversion]) } else {
      ("Payable to you", money(payable), [No more premiums are due on this policy])
    },
  )
  callout("Your new policy has premiums of its own.")[
    Its schedule gives the amount and the time allowed. If the first is not paid, that policy is canceled.
    #if owing > 0 [Please send #money(owing) for this policy.]
  ]
  [
    This policy has ended, with its riders and any part of its face amount that was not converted.
    The new policy's contestable and suicide periods do not start again: they run from the same
    dates as this one's.
  ]
  if payable > 0 {
    [== How we worked it out]
    lines(
      if nonzero(figures.value) { ("Premium paid for later time, and any cash value", money(figures.value)) },
      deducted("Less debt: policy loans and their interest", figures.debt),
      deducted("Less premium for the days before the conversion", figures.overdue_premium),
      if nonzero(figures.refund) { ("Money that no premium had used", money(figures.refund)) },
      deducted("Less what was owed on this policy", figures.withheld),
      total("Payable to you", money(payable)),
    )
  }
}
