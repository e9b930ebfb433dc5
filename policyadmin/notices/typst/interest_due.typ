// Loan interest on an anniversary that has no premium notice.
#import "parts.typ": *
#import "owing.typ": how-to-pay-interest

#let body(notice) = {
  let (figures, interest) = (notice.figures, notice.background.interest)
  lead[Interest of *#money(figures.amount)* on your policy loan falls due on #day(figures.due).]
  tiles(
    ("Interest due", money(figures.amount), [At #percent(interest.rate) a year]),
    ("Your debt if you do not pay it", money(interest.debt), [On #day(figures.due)]),
  )
  callout("Paying it is your choice.")[#how-to-pay(notice)]
  [
    == How it is paid
    #how-to-pay-interest(interest)

    == What your debt means
    - It comes out of any death claim or surrender.
    - If it ever passes your cash value, we will warn you, and the policy will end unless you reduce it.
  ]
}
