#import "parts.typ": *
#import "owing.typ": first-premium-terms, how-to-pay-interest

#let body(notice) = {
  let (figures, background) = (notice.figures, notice.background)
  let (first, interest) = ("first", "interest").map(name => background.at(name, default: none))
  let credit = figures.at("credit", default: "0")
  import notice.section as family
  lead(if notice.dated <= figures.due [
    Please pay *#money(background.amount)* by #day(figures.due).
  ] else [
    A payment of *#money(background.amount)* fell due on #day(figures.due). Please pay it by
    #day(background.last_day).
  ])
  tiles(
    ("Amount to pay", money(background.amount), [Keeps your policy paid to #day(figures.until)]),
    ("Due date", day(figures.due), if first == none [Grace runs to #day(background.last_day)] else [
      The last day to pay is #day(background.last_day)
    ]),
  )
  if "premium-warning" in dictionary(family) and "year" in background { family.premium-warning(notice) }
  callout("How to pay.")[#how-to-pay(notice) If you have just paid, thank you.]
  if background.estimated {
    callout("This amount is an estimate.", urgent: true)[
      Your premium follows a figure that is not yet published. We will tell you if more is due.
    ]
  }
  [== How we worked it out]
  lines(
    ([Due for #day(figures.due) to #day(figures.until)], money(figures.premium)),
    deducted("Less your dividend credit", credit),
    deducted("Less what we already hold for you", minus(background.suspense, credit)),
    total("Amount to pay", money(background.amount)),
    ..if interest != none {
      (
        ("Loan interest for the year, which you may pay too", money(interest.amount)),
        total("With the interest", money(decimal(background.amount) + decimal(interest.amount))),
      )
    },
  )
  if interest != none { par(how-to-pay-interest(interest)) }
  if "billing" in dictionary(family) { family.billing(notice) }
  if first != none [
    == Your first premium
    #first-premium-terms(first)
  ] else [
    == If you pay late
    You stay covered through #day(background.last_day), and a payment made by then counts as on time.
    #if background.at("plan", default: (:)).at("cash_values", default: true) [
      After that your policy could lapse, or continue with less coverage or for a shorter time.
    ] else [After that your policy would lapse.]
  ]
}
