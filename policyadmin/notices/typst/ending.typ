// A surrender, a cancellation, a maturity, an expiry, or a debt that has ended the policy.
#import "parts.typ": *
#import "conversion.typ"
#import "riders.typ": extra-lines, extras-total, rider-sections

#let endings = (
  PolicySurrendered: ("was surrendered", "Cash value"),
  TermSurrendered: ("was surrendered", "Premium paid for time after that day"),
  PolicyCancelled: ("was canceled", "Premiums to refund"),
  PolicyMatured: ("matured", "Maturity value"),
  PolicyExpired: ("reached its end", "Value at the plan’s end"),
  LoanForeclosed: ("lapsed", "Cash value"),
  TermExpired: ("reached the end of its extended term insurance", none),
)

#let titles = (
  PolicySurrendered: "Surrender statement",
  TermSurrendered: "Surrender statement",
  PolicyCancelled: "Cancellation notice",
  PolicyConverted: "Conversion notice",
  PolicyMatured: "Maturity notice",
  LoanForeclosed: "Lapse notice",
)

#let title(notice) = titles.at(notice.figures.event, default: "Expiry notice")

#let body(notice) = {
  let figures = notice.figures
  if "conversion" in figures { return conversion.body(notice) }
  let (verb, value) = endings.at(figures.event)
  let on = figures.at("expired", default: figures.on)
  let payable = decimal(figures.at("payable", default: "0")) + minus(figures.refund, figures.withheld)
  lead[
    Your policy #verb on #day(on)#if figures.event in ("PolicyCancelled", "LoanForeclosed") [, because
      #notice.background.reason].
    #if payable > 0 [*#money(payable)* is payable to you.] else [Nothing is payable.]
  ]
  tiles(
    ("Payable to you", money(payable), if payable > 0 [After any debt] else [Nothing is left]),
    ("Coverage ended", day(on), [No more premiums are due]),
  )
  callout("No action is needed.")[This policy no longer provides any insurance.]
  let (worth, debt, overdue) = ("value", "debt", "overdue_premium").map(name => {
    figures.at(name, default: "0")
  })
  if (worth, debt, figures.refund).any(nonzero) {
    [== How we worked it out]
    lines(
      if value != none { (value, money(minus(worth, extras-total(notice)))) },
      ..extra-lines(notice),
      deducted("Less debt: policy loans and their interest", debt),
      beyond-value(debt, worth),
      deducted("Less overdue premium", overdue),
      if nonzero(figures.refund) { ("Money that no premium had used", money(figures.refund)) },
      deducted("Less a sum overpaid earlier", figures.withheld),
      total("Payable to you", money(payable)),
    )
  }
  rider-sections(notice, "ending")
}
