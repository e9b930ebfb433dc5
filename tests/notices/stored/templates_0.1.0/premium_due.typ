#import "parts.typ": *

#let body(notice) = {
  let (figures, background) = (notice.figures, notice.background)
  import notice.section as family
  lead(if notice.dated <= figures.due [
    Please pay *#money(background.amount)* by #day(figures.due).
  ] else [
    A payment of *#money(background.amount)* fell due on #day(figures.due). Please pay it by
    #day(background.last_day).
  ])
  tiles(
    ("Amount to pay", money(background.amount), [Keeps your policy paid to #day(figures.until)]),
    ("Due date", day(figures.due), [Grace runs to #day(background.last_day)]),
  )
  callout("How to pay.")[#how-to-pay(notice) If you have just paid, thank you.]
  if background.estimated {
    callout("This amount is an estimate.", urgent: true)[
      Your premium follows a figure that is not yet published. We will tell you if more is due.
    ]
  }
  [== How we worked it out]
  lines(
    ([Due for #day(figures.due) to #day(figures.until)], money(figures.premium)),
    deducted("Less what we already hold for you", background.suspense),
    total("Amount to pay", money(background.amount)),
  )
  if "billing" in dictionary(family) { family.billing(notice) }
  [
    == If you pay late
    You stay covered through #day(background.last_day), and a payment made by then counts as on time.
    After that your policy could lapse, or continue with less coverage or for a shorter time.
  ]
}
