// The policy schedule, sent at issue.
#import "parts.typ": *
#import "owing.typ": first-premium-terms
#import "riders.typ": adds, in-parts, rider-sections, riders-of

#let values(figures, background) = {
  let (illustrated, assumption) = (background.illustrated, background.assumption)
  let head = ("Year", [Age \ at end], "Premiums", [Guaranteed \ death benefit], [Guaranteed \ cash value])
  if illustrated != none { head += ([Illustrated \ death benefit], [Illustrated \ cash value]) }
  let current = background.at("current_scale", default: none)
  if current != none {
    head += ([Dividend, \ if in cash], [Current scale \ death benefit], [Current scale \ cash value])
  }
  let rows = for (at, row) in figures.guaranteed.enumerate() {
    let amounts = (row.premiums, row.death_benefit, row.cash_value).map(money)
    if illustrated != none {
      let other = illustrated.at(at, default: none)
      amounts += if other == none { ("", "") } else { (other.death_benefit, other.cash_value).map(money) }
    }
    if current != none {
      let other = current.rows.at(at, default: none)
      amounts += if other == none { ("",) * 3 } else { (other.refund, other.death_benefit, other.cash_value).map(money) }
    }
    ((str(row.year), str(row.age), ..amounts),)
  }
  let widths = (0.4in, if current == none { 0.7in } else { 0.4in }) + (1fr,) * (head.len() - 2)
  lines(head: head, widths: widths, height: (30pt, 17.5pt), ..rows)
  note[
    Each row has the year's premiums, the death benefit at its start and the cash value at its end,
    if every premium is paid and nothing is borrowed.
    #if illustrated != none [
      Illustrated values are not guaranteed. They assume #percent(assumption.rate) a year
      (#assumption.name), and yours may be higher or lower.
    ]
    #if current != none [
      The last three columns are not guaranteed. They assume that today's dividend scale never
      changes, and the last two follow the dividend option that you chose.
    ]
  ]
}

#let costs(figures, background) = {
  let current = background.at("current_scale", default: none)
  let with-dividends = if current == none { () } else { current.costs }
  let indexes(title, costs) = {
    let row(label, name) = (label, ..costs.map(cost => money(cost.at(name))))
    lines(
      head: (title, ..costs.map(cost => str(cost.years) + " years")),
      widths: (1fr,) + (0.7in,) * costs.len(),
      row("Net payment index", "net_payment"),
      row("Surrender cost index", "surrender_cost"),
      row("Mortality-adjusted index", "mortality_adjusted"),
    )
  }
  beside[
    These put the yearly cost of each \$1,000 of coverage on one scale, at
    #percent(background.cost_interest) interest. Lower is cheaper. Use the first two only between
    similar plans; the third compares any.
    #if with-dividends == () [
      They rest on the #if figures.costs_guaranteed [guaranteed] else [illustrated] values.
    ] else [The second set allows for dividends taken in cash on today's scale, which is not guaranteed.]
    #if background.at("riders", default: ()).any(one => adds(one) and not one.is_rating) [
      They leave out your riders and what those cost.
    ]
  ][
    #indexes(if with-dividends == () { "" } else { "Guaranteed" }, figures.costs)
    #if with-dividends != () { indexes("With dividends", with-dividends) }
  ]
}

#let body(notice) = {
  let (figures, background) = (notice.figures, notice.background)
  let (rules, first) = (background.rules, background.at("first", default: none))
  import notice.section as family

  lead[Welcome. Here is what your policy provides, and what it costs.]
  tiles(
    ("Death benefit", money(figures.death_benefit), [From #day(notice.policy.issued)]),
    ("Premium", money(figures.premium), if figures.mode == "annual" [Each year] else [
      Each #figures.mode payment
    ]),
  )
  callout("Please check these details.")[
    You can cancel for a full refund within #rules.free_look_days days of
    #if first == none [issue.] else if first.delivered_on != none [
      delivery, which was on #day(first.delivered_on).
    ] else [the day that the policy is delivered to you. If we have no record of that day, we count
      from your first payment or the issue date, whichever is later.]
  ]
  beside(lines(
    widths: (1fr, 1.4in),
    ("Date of birth", day(figures.birth_date)),
    ("Age at issue, and sex", [#figures.issue_age, #(M: "male", F: "female").at(figures.sex)]),
    ("Risk class", figures.risk_class),
  ), lines(
    widths: (1fr, 1.35in),
    ("Face amount", money(figures.face_amount)),
    ("Premium, if paid yearly", money(figures.annual_premium)),
    ("The plan ends", day(figures.ends)),
  ))
  [
    == How your policy works
    #family.plan(notice)

    #if first != none and first.nothing_paid { first-premium-terms(first) }
    Each premium after the first has #rules.grace_days days of grace. If it is still unpaid,
    #if background.plan.at("cash_values", default: true) [
      #if background.automatic_premium_loan [we will lend it from your cash value; failing that,]
      any cash value will buy #option-name.at(background.option). You can borrow against the cash value
      at #percent(rules.loan_rate) a year.
    ] else [the policy will lapse.]

    #if riders-of(notice).any(adds) {
      [== Your policy in its parts]
      in-parts(notice, ("death_benefit", "Insurance"), ("annual_premium", "Annual premium"))
    }
    #rider-sections(notice, "schedule")

    == Your beneficiaries
    #beneficiaries(background.beneficiaries)
  ]
  if figures.guaranteed != () {
    block(breakable: false)[
      == Your first #figures.guaranteed.len() years
      #values(figures, background)
    ]
  }
  if figures.costs != () [
    == Cost indexes
    #costs(figures, background)
  ]
}
