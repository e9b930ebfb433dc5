#import "../parts.typ": *
#import "default.typ": events

#let options = (
  cash: [Each dividend is paid to you.],
  reduce_premium: [Each dividend goes toward your next premiums, and we bill you for the rest.],
  accumulate: [Each dividend is left with us to earn interest. You can withdraw it at any time.],
  additions: [Each dividend buys paid-up additions: more insurance, with a cash value of its own and
    no premiums to pay.],
  term: [Each dividend buys a year's term insurance, up to the base plan's cash value. The rest buys
    paid-up additions.],
  repay_loan: [Each dividend repays your loan. Anything left over buys paid-up additions.],
)

#let caution = [*Future dividends are not guaranteed.* They depend on the company's results, and may
  be higher or lower, or none.]

#let schedule(notice, rider) = [
  *#rider.label.* Your policy can earn a dividend on each anniversary, from the end of year
  #rider.settings.first_year. #options.at(rider.details.option) #caution
]

#let cents(number) = calc.round(decimal(str(calc.round(number, digits: 6))), digits: 2)

// The parts are rounded, and the largest takes up any odd cent.
#let working(notice, credit) = {
  let paid-up = notice.figures.cover != none
  let parts = (
    ("Earned by your base plan", credit.on_policy),
    (if paid-up { "Earned by your paid-up insurance" } else { "Earned by your paid-up additions" }, credit.on_additions),
    ("Adjustment for your loan", credit.on_loan),
  ).filter(part => part.last() != 0).map(((label, amount)) => (label, cents(amount)))
  let rest = parts.fold(decimal(credit.amount), (rest, part) => rest - part.last())
  if parts != () and calc.abs(rest) <= decimal("0.02") { parts.at(0).at(1) += rest } else if rest != 0 {
    parts.push(("A dividend is never below zero", rest))
  }
  let uses = (
    ("Paid to you", credit.paid),
    ("Put toward your premiums", credit.premium_credit),
    ("Left to earn interest", credit.accumulated),
    ("Repaid your loan", credit.to_loan),
    ([Bought #money(credit.one_year_term) of one-year term], credit.term_cost),
    ([Bought #money(credit.additions_bought) of additions], credit.additions_cost),
    ("Kept for dividends already received", credit.recovered),
  ).filter(use => nonzero(use.last()))
  let shown(rows) = rows.map(((label, amount)) => (label, money(amount)))
  let widths = (1fr, 0.8in)
  side-by-side(
    (3.2in, lines(
      head: ("How it was made up", ""),
      widths: widths,
      ..shown(parts),
      total("This year’s dividend", money(credit.amount)),
    )),
    (3.2in, if uses != () { lines(head: ("Where it went", ""), widths: widths, ..shown(uses)) }),
  )
}

#let reasons(notice, rider, credit) = {
  if rider.details.by_table [
    It comes from the company's table of dividends, for the insured's age at issue and the policy year.
  ] else [
    It is your policy's share of how the company's results differed from what your premium assumes:
    in interest, where the scale credits #percent(rider.details.interest) against the
    #percent(notice.background.assumed_rate) assumed, in death claims, and in expenses.
  ]
  if credit.scale_from != none [This scale took effect on #day(credit.scale_from). ]
  if credit.on_loan != 0 [
    Your loan averaged #money(credit.mean_loan). Borrowed money earns the loan rate, less a margin, in
    place of the scale's rate, which #if credit.on_loan > 0 [raised] else [lowered] the dividend.
  ]
}

#let holdings(held) = {
  let rows = (
    ("Paid-up additions", held.additions, held.additions_value),
    ([Accumulations, earning #percent(held.accumulation_rate) a year], held.accumulations, held.accumulations),
    ("One-year term insurance", held.one_year_term, "0"),
  ).filter(row => nonzero(row.at(1)))
  if rows != () {
    block(breakable: false, lines(
      head: ("What your dividends now hold", "Insurance", "Value"),
      widths: (1fr, 1.3in, 1.3in),
      ..rows.map(((label, ..amounts)) => (label, ..amounts.map(money))),
    ))
  }
}

#let statement(notice, rider) = {
  let (duration, cover) = (notice.figures.duration, notice.figures.cover)
  let is-this-years(event) = event.event == "DividendCredited" and event.duration == duration
  let credit = rider.events.rev().find(is-this-years)
  let earns = cover == none or cover.option == "paid_up"
  [== Your dividends]
  if credit != none {
    [Your dividend for policy year #duration is *#money(credit.amount)*. ]
    if credit.on != credit.anniversary [We credited it on #day(credit.on). ]
    reasons(notice, rider, credit)
    working(notice, credit)
    if nonzero(credit.interest) [Your accumulations also earned #money(credit.interest) of interest. ]
  } else if not earns [
    Extended term insurance earns no dividends.
  ] else if events(rider, "DividendDeferred").any(one => one.duration == duration) and cover == none [
    *This year's dividend waits until the year's premiums are paid.* We will then credit it, and send
    you a corrected statement.
  ] else if duration < rider.settings.first_year [
    Dividends begin at the end of policy year #rider.settings.first_year.
  ] else if notice.background.converted != none [
    Any dividend for policy year #duration was credited before your policy moved to our present system.
  ] else [No dividend was earned for policy year #duration. ]
  for event in rider.events {
    if event.event == "DividendsWithdrawn" [
      On #day(event.on) you withdrew #money(decimal(event.from_accumulations) + decimal(event.from_additions)).
    ] else if event.event == "DividendCredited" and not is-this-years(event) [#event.sentence ]
  }
  holdings(rider.details)
  if earns { par[#options.at(rider.details.option) You can change that for future dividends. #caution] }
}

#let withdrawal(figures, rider) = {
  let amount = decimal(figures.from_accumulations) + decimal(figures.from_additions)
  (
    title: "Dividend withdrawal notice",
    lead: [On #day(figures.on) you withdrew dividends. *#money(amount) is payable to you.*],
    body: [
      == Where it came from
      #lines(
        if nonzero(figures.from_accumulations) { ("Accumulations", money(figures.from_accumulations)) },
        if nonzero(figures.from_additions) {
          ([Cash value of #money(figures.additions_surrendered) of paid-up additions], money(figures.from_additions))
        },
        total("Withdrawn", money(amount)),
      )
      Your death benefit is lower by
      #money(decimal(figures.from_accumulations) + decimal(figures.additions_surrendered)), and your
      cash value by #money(amount). If you did not ask for this, please tell us at once.
      #holdings(rider.details)
    ],
  )
}

#let change(notice, rider) = if notice.figures.event == "DividendsWithdrawn" {
  withdrawal(notice.figures, rider)
} else {
  (
    title: "Dividend option notice",
    lead: [We changed your dividend option on #day(notice.figures.on). *Future dividends will be
      #lower(rider.description).*],
    body: [
      == What this means
      #options.at(notice.figures.option) What earlier dividends bought stays as it is. #caution
      #holdings(rider.details)

      If this is not what you asked for, please tell us at once.
    ],
  )
}

#let held-words(held, additions) = (
  if nonzero(held.additions) [#money(additions) from paid-up additions],
  if nonzero(held.accumulations) [#money(held.accumulations) of dividend accumulations],
).filter(part => part != none).join(" and ")

#let value-included(rider) = if nonzero(rider.cash_value) [
  The value above includes #held-words(rider.details, rider.details.additions_value).
]

// A dividend that came with the ending itself, and that is paid apart from it.
#let paid-apart(rider) = for credit in events(rider, "DividendCredited") {
  if nonzero(credit.paid) [
    The dividend of *#money(credit.paid)* for policy year #credit.duration is payable as well.
  ]
}

#let lapse(notice, rider) = {
  let cover = notice.figures.cover
  value-included(rider)
  if nonzero(rider.details.one_year_term) and cover != none [
    Your #money(rider.details.one_year_term) of one-year term insurance also runs to the end of its year.
  ]
  if cover == none {} else if cover.option == "paid_up" [
    Paid-up insurance can still earn dividends, which are not guaranteed.
  ] else [Extended term insurance earns no dividends.]
}

#let ending(notice, rider) = {
  if notice.figures.event != "PolicyCancelled" { value-included(rider) }
  paid-apart(rider)
}

#let claim(notice, rider) = {
  let held = rider.details
  if nonzero(held.additions) or nonzero(held.accumulations) [
    The death benefit includes #held-words(held, held.additions).
  ]
  if nonzero(held.one_year_term) [
    Dividends had bought #money(held.one_year_term) of the benefit as one-year term insurance.
  ]
  if notice.background.extras.any(extra => extra.label == "Final dividend") [
    The final dividend is for the part of the policy year before the death.
  ]
  paid-apart(rider)
}
