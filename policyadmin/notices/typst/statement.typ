// The annual statement: the answers on its first page, and the working on its second.
#import "parts.typ": *
#import "chart.typ": history-chart
#import "riders.typ": adds, in-parts, rider-sections, riders-of

#let answers(figures) = {
  let opening = figures.opening
  let owed = nonzero(figures.debt)
  let answer(label, name) = {
    (label, money(figures.at(name)), moved(opening.at(name), figures.at(name)) + " this year")
  }
  tiles(
    answer("Death benefit", "death_benefit"),
    answer("Cash value", "cash_value"),
    (
      "Net surrender value",
      money(figures.net_surrender_value),
      if owed [After your debt of #money(figures.debt)] else [If you had cashed in on that day],
    ),
  )
}

#let year-in-figures(figures, background) = {
  let (opening, owed) = (figures.opening, nonzero(figures.debt))
  let unsecured = decimal(figures.debt) - minus(figures.cash_value, figures.not_yet_earned)
  lines(
    head: ("", day(opening.on), day(figures.on)),
    widths: (1fr, 1.45in, 1.45in),
    ("Death benefit", money(opening.death_benefit), money(figures.death_benefit)),
    ("Cash value", money(opening.cash_value), money(figures.cash_value)),
    if nonzero(figures.not_yet_earned) {
      ("Less the part that rests on unpaid premiums", "", less(figures.not_yet_earned))
    },
    ("Less debt: policy loans and their interest", "", less(figures.debt)),
    if unsecured > 0 { ("Debt above the cash value", "", money(unsecured)) },
    total("Net surrender value", "", money(figures.net_surrender_value)),
  )
  [You paid *#money(figures.premiums_paid)* in premiums for this period. ]
  if nonzero(figures.loan_interest) [
    Loan interest of #money(figures.loan_interest) was charged, at #percent(figures.loan_rate) a
    year.
  ] else if not owed [You have no loan, and were charged no interest. ]
  if nonzero(figures.at("loan_repaid", default: none)) [
    #if background.at("riders", default: ()) == () [Your payments] else [Repayments] took
    #money(figures.loan_repaid) off your debt in this period.
  ]
  if owed [
    Debt comes out of any claim, so the death benefit would pay #money(figures.net_death_benefit).
  ]
  if nonzero(background.at("repaid_since", default: none)) [
    Since #day(figures.on) you have repaid #money(background.repaid_since), which these figures do not show.
  ]
  if background.now != none and nonzero(background.now.suspense) [
    We also hold #money(background.now.suspense) of yours that no premium has used. It would be
    refunded on surrender.
  ]
}

#let what-to-do(notice) = {
  let now = notice.background.now
  if now == none {
    note[This statement is for a past year. It does not show where the policy stands today.]
  } else if now.cover != none and notice.figures.cover == none {
    callout("Your coverage has since changed.", urgent: true)[
      Premiums stopped as of #day(now.stopped), and you now have #cover-words(now.cover).
    ]
  } else { next-step(notice, now) }
}

// The chart gives way to whatever else the first page has to say.
#let chart-height(notice, warned) = {
  let now = notice.background.now
  let height = 2.8in
  if warned { height -= 0.9in }
  if notice.replaces != none { height -= 0.7in }
  if now != none and now.owing != none { height -= 0.7in }
  if now != none and now.loan_deadline != none { height -= 0.3in }
  calc.max(height, 1.1in)
}

#let body(notice) = {
  let (figures, background) = (notice.figures, notice.background)
  import (if figures.cover == none { notice.section } else { "families/cover.typ" }) as family
  let yardstick = family.yardstick(notice)
  let taken-on = background.converted == figures.on

  lead[
    On #day(figures.on), your death benefit was *#money(figures.death_benefit)*.
    #if taken-on [That is the day on which your policy moved to our present system.] else {
      family.why(notice)
    }
  ]
  let own = if "answers" in dictionary(family) { family.answers(notice) }
  if own == none { answers(figures) } else { own }
  what-to-do(notice)
  let warning = if "warning" in dictionary(family) { family.warning(notice) }
  warning

  heading(level: 2)[Your policy since #notice.policy.issued.slice(0, 4)]
  history-chart(notice, yardstick, chart-height(notice, warning != none))

  pagebreak(weak: true)
  heading(level: 2)[From #day(figures.opening.on) to #day(figures.on)]
  year-in-figures(figures, background)
  if background.converted != none {
    parbreak()
    note[
      Your policy moved to our present system on #day(background.converted). Figures before that
      day are worked out from its terms.
    ]
  }
  // An index or a price holds whichever system kept the policy; an account's lines do not.
  if not taken-on or yardstick != none { family.working(notice) }
  // Dividends alone need no table, as their section and the plan's give the two parts.
  if riders-of(notice).any(one => adds(one) and (taken-on or not one.outlives_default)) {
    [== Your policy in its parts]
    in-parts(
      notice,
      ("death_benefit", "Insurance"),
      ("cash_value", "Value"),
      ("annual_premium", "Annual premium"),
    )
  }
  rider-sections(notice, "statement")

  [== Your beneficiaries]
  beneficiaries(background.beneficiaries)
  if background.assignee != none {
    par[The policy is assigned to #background.assignee, whose claim comes first.]
  }
  let named = background.at("third_party", default: none)
  par(if named == none [
    *You have the right to name someone else to be warned* if your policy is about to lapse. Send us
    their name and address.
  ] else [
    *We will also warn #named* if your policy is about to lapse. You have the right to name someone
    else at any time.
  ])
}
