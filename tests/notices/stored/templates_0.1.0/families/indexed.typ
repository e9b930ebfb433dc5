#import "../parts.typ": *

#let index-name(series) = {
  (CWUR0000SA0: "CPI-W", CUUR0000SA0: "CPI-U").at(series, default: series)
}
#let reading(value) = if value.len() > 9 { fixed(float(value), 3) } else { value }
#let ratio(year) = float(year.index_value) / float(year.issue_index)
#let rose(change) = if change < 0 { "fell " + percent(-change, places: 1) } else {
  "rose " + percent(change, places: 1)
}

#let why(notice) = {
  let (year, before) = (notice.background.year, notice.background.year_before)
  if year.index_value == none { return [Your cost-of-living rider has ended, so it is now level.] }
  if year.monthly_income != none [
    That is the value of *#money(year.monthly_income)* a month, paid to the plan's end.
  ]
  let earlier = before.at("index_value", default: none)
  if earlier != none [
    Consumer prices #rose(float(year.index_value) / float(earlier) - 1) over the year.
  ]
  (
    index: if year.monthly_income == none [Your benefit follows them.] else [
      The income follows them, but fewer months are left to pay.
    ],
    ratchet: [Your benefit never falls, so it holds until prices pass their earlier peak.],
    face: [Your benefit never goes below the amount that you started with.],
    floor: [Your benefit is at its guaranteed floor, which is above what prices would give.],
    multiple: [Your benefit has reached its cap, and rises no further.],
    yearly_limit: [Your benefit rose by the most that the policy allows in one year.],
  ).at(year.decided_by)
}

#let yardstick(notice) = if notice.background.year.monthly_income == none {
  (label: "What would keep pace with prices (CPI)", apart: false)
} else {
  (label: "What $100 of goods now costs", apart: true)
}

#let decided = (
  index: [*The index decided this year's benefit.* No ratchet, floor or cap came into play.],
  ratchet: [*The ratchet decided this year's benefit.* The indexed amount is below last year's
    benefit, so you keep last year's.],
  face: [*The floor decided this year's benefit.* It is never less than the face amount.],
  floor: [*The paid-up floor decided this year's benefit.* Your cash value alone would buy more
    insurance than the indexed amount, so you have the larger sum.],
  multiple: [*The cap decided this year's benefit.* It is the most that your policy provides.],
  yearly_limit: [*The yearly cap decided this year's benefit.* It limits how far the benefit can
    rise in one year.],
)

#let working(notice) = {
  let (year, face) = (notice.background.year, notice.background.face_amount)
  [== How we worked out your benefit]
  if year.index_value == none {
    [The rider that followed prices has run its term. Your benefit is now the face amount of
      #money(face), and will not change with prices.]
    return
  }
  beside[
    Each year we compare the Consumer Price Index (#index-name(year.series)) with its level when
    your policy began, and scale your face amount by the same ratio.

    #decided.at(year.decided_by)

    #if year.monthly_income != none [
      Each \$100 of benefit is \$1 of monthly income. The death benefit is the value of the income
      that would remain to be paid, so it shrinks as the plan nears its end.
    ] else [
      If you stopped paying, this cash value would buy #money(year.paid_up_amount) of paid-up
      insurance, before any debt.
    ]
    #if year.index_origin == "substitute" [
      No index had been published for #month(year.index_month), so a substitute value was used.
    ] else if year.index_origin == "linked" [
      The index has been re-based or replaced, and is shown on its original scale.
    ]
  ][
    #lines(
      ("Index for " + month(year.index_month), reading(year.index_value)),
      ("Index for " + month(year.issue_month) + ", the base", reading(year.issue_index)),
      ("Ratio", fixed(ratio(year), 4)),
      ("Face amount", money(face)),
      ("Indexed amount: face × ratio", money(year.indexed_amount)),
      ("Last year’s benefit", money(year.previous_benefit)),
      total("Benefit for the year ahead", money(year.benefit)),
      if year.monthly_income != none { total("Monthly income", money(year.monthly_income)) },
    )
    #note[We use the ratio unrounded, and round the indexed amount to the dollar.]
  ]
}

#let plan(notice) = {
  let (year, plan) = (notice.background.year, notice.background.plan)
  [
    On each anniversary your benefit follows the Consumer Price Index (#index-name(year.series)),
    from a base of #reading(year.issue_index) for #month(year.issue_month).
    #if plan.ratchet [It does not fall when prices do.]
    #if plan.multiple != "none" [It can reach #str(plan.multiple) times the face amount.]
    #if plan.yearly_limit != none [It rises by at most #percent(plan.yearly_limit) a year.]
    #if plan.rising_premiums [Your premium rises with it.]
    #if plan.cover == "rider" [After #plan.years years it returns to the face amount.]
    #if year.monthly_income != none [
      It is paid as an income to the plan's end, starting at #money(year.monthly_income) a month.
    ]
  ]
}
