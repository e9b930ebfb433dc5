// Whole life, limited-pay life, endowment and term.
#import "../parts.typ": *

#let is-term(notice) = notice.background.plan.cover == "term"
#let has-values(notice) = notice.background.plan.cash_values

// When premiums and coverage end.
#let course(notice) = {
  let (plan, ends, paid-up) = ("plan", "plan_ends", "premiums_end").map(name => notice.background.at(name))
  let (year, renewal) = (notice.background.year, notice.background.renewal)
  if renewal != none and not year.renewed [
    Your base plan's premium is level until *#day(renewal.on)*. The policy then renews each year, with
    no evidence of insurability, at a premium that starts at *#money(renewal.annual_premium)* a year
    and rises with age. Coverage ends on #day(ends).
  ] else if renewal != none [
    The level period is over, and the policy renews each year. On #day(renewal.on) the premium
    becomes *#money(renewal.annual_premium)* a year. Coverage ends on #day(ends).
  ] else {
    (
      life: [Your coverage is for life. ],
      term: [Your coverage ends on *#day(ends)*. ],
      endowment: [If the insured is living on *#day(ends)*, the policy matures and we pay you its face amount. ],
    ).at(plan.cover)
    if year.anniversary >= paid-up [It is fully paid for. ] else if paid-up < ends [
      The base plan's premium is level, and none is due from #day(paid-up).
    ] else if not year.renewed [The base plan's premium never rises. ]
  }
}

#let conversion(notice) = {
  let until = notice.background.at("convertible_until", default: none)
  if until != none [
    *You have the right to convert* this policy to permanent insurance before #day(until), for up to
    its face amount and with no evidence of insurability. The new premium is for the insured's age at
    that time.
  ]
}

#let why(notice) = {
  let (year, renewal) = (notice.background.year, notice.background.renewal)
  if year.renewed [Your term insurance renewed for another year.] else if is-term(notice) {
    if renewal != none [Your level period runs until #day(renewal.on).] else [
      Your term insurance runs until #day(notice.background.plan_ends).
    ]
  } else if notice.figures.at("riders", default: (:)).values().any(one => nonzero(one.death_benefit)) [
    Your base plan provides #money(year.death_benefit) of that, and the next page shows the rest.
  ] else [That amount is guaranteed, as long as premiums are paid when due.]
}

#let answers(notice) = if not has-values(notice) and not nonzero(notice.figures.cash_value) {
  let (figures, renewal) = (notice.figures, notice.background.renewal)
  tiles(
    ("Death benefit", money(figures.death_benefit), moved(figures.opening.death_benefit, figures.death_benefit) + " this year"),
    ("Annual premium", money(figures.annual_premium), [For the year ahead]),
    ("Cash value", "None", [This plan builds none]),
  )
}

#let coming-rise(notice) = {
  let (year, renewal) = (notice.background.year, notice.background.renewal)
  if renewal != none and not year.renewed and renewal.on == year.next_anniversary {
    callout("Your premium will rise on " + day(renewal.on) + ".", urgent: true)[
      The level period ends then. It will be #money(renewal.annual_premium) a year, and will rise each
      year after that. #conversion(notice)
    ]
  }
}

#let warning = coming-rise

#let premium-warning(notice) = {
  let (year, background) = (notice.background.year, notice.background)
  let before = background.annual_premium_before
  if year.renewed and notice.figures.due == year.anniversary and before != none {
    callout("Your premium changes with this payment.", urgent: true)[
      The level period is over, and your policy renews each year at a premium for the insured's age.
      On #day(year.anniversary) it goes from #money(before) to #money(background.annual_premium) a year.
    ]
  }
  coming-rise(notice)
}

#let yardstick(notice) = none

#let working(notice) = {
  let year = notice.background.year
  [== How your plan works]
  course(notice)
  if has-values(notice) [
    Its guaranteed cash value is #money(year.cash_value), and will be #money(year.next_cash_value) on
    #day(year.next_anniversary) if the premiums are paid.
  ] else [This plan has no cash value, so there is nothing to borrow or to cash in. ]
  if nonzero(notice.figures.annual_premium) [
    Your premium for the year ahead is #money(notice.figures.annual_premium) in all.
  ]
  parbreak()
  conversion(notice)
}

#let plan(notice) = {
  course(notice)
  if has-values(notice) [Its face amount and cash values are guaranteed. ] else [This plan has no cash value. ]
  conversion(notice)
}
