// Money that we had credited has been taken back off the policy.
#import "parts.typ": *
#import "owing.typ": overdue-premiums

#let body(notice) = {
  let (figures, background) = (notice.figures, notice.background)
  let now = background.now
  lead[
    Your payment of *#money(figures.amount)* dated #day(figures.paid_on) was returned or reversed on
    #day(figures.on), and no longer counts toward your policy.
  ]
  par[*The reason:* #background.reason]
  if now.status in ("in_force", "in_grace", "paid_up", "extended_term") {
    next-step(notice, now)
  } else {
    callout("Your policy " + now.phrase + ".", urgent: true)[It provides no coverage now.]
  }
  if background.overdue != () [
    == What is now unpaid
    #overdue-premiums(background.overdue, now.suspense)
  ]
  if nonzero(background.debt) { par[Your loan, with interest, now stands at #money(background.debt).] }
  [
    == If you think that this is a mistake
    Please check with your bank, and tell us at once.
    #if now.owing != none [The last day to pay still applies while we look into it.]
  ]
}
