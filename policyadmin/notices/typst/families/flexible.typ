#import "../parts.typ": *

#let why(notice) = {
  let year = notice.background.year
  let charges = decimal(year.load) + decimal(year.term_charge) + decimal(year.set_up_charge)
  let credits = decimal(year.interest) + decimal(year.survivorship)
  [Over the year you paid in #money(year.payments), we credited #money(credits), and charges came
    to #money(charges).]
}

#let yardstick(notice) = none

// The minimum premium is above zero just when the value alone would not last the year.
#let warning(notice) = {
  let (year, now) = (notice.background.year, notice.background.now)
  if nonzero(year.least_outlay) and (now == none or now.owing != none) {
    callout("Warning.", urgent: true)[
      On guaranteed rates and with no payment, your coverage would not last to
      #day(year.next_anniversary).
    ]
  }
}

#let working(notice) = {
  let year = notice.background.year
  let waived = minus(year.payments, notice.figures.premiums_paid)
  [== How your cash value changed]
  beside[
    Your payments, less a load for expenses, buy each year's insurance. The rest earns interest,
    and a survivorship credit: your share of the values released by insureds who died.

    For the year ahead your value earns *#percent(year.interest_rate, places: 3)*. The guaranteed
    rate is #percent(year.guaranteed_rate, places: 3).
    #if nonzero(notice.figures.debt) [Any part that is on loan earns no more than the loan rate.]

    The minimum premium for the year ahead is
    *#money(year.least_outlay)*.
    #if nonzero(year.least_outlay) [
      Without it, on guaranteed rates, your coverage would fail within the year.
    ] else [Your value alone keeps you covered to #day(year.next_anniversary).]
  ][
    #lines(
      ("Opening value", money(year.opening_value)),
      ("Your payments", money(year.payments)),
      ("Expense load", less(year.load)),
      ("Cost of insurance", less(year.term_charge)),
      if nonzero(year.set_up_charge) { ("Set-up charge", less(year.set_up_charge)) },
      ("Interest credited at " + percent(year.credited_rate, places: 3), money(year.interest)),
      ("Survivorship credit", money(year.survivorship)),
      total("Closing value", money(year.cash_value)),
    )
    #if waived > 0 and notice.background.converted == none {
      note[Your payments include a shortfall of #money(waived), which we waived.]
    }
  ]
}

#let plan(notice) = {
  let year = notice.background.year
  [
    You choose what to pay, and when. The premium shown is only your plan: each year you must pay
    the minimum premium, which is #money(year.least_outlay) in the first.
    #if notice.figures.mode != "annual" [You may pay it in equal #notice.figures.mode parts.] What is left after charges
    earns interest, at #percent(year.interest_rate, places: 3) in the first year, and is your cash
    value.
  ]
}

#let billing(notice) = [
  #if notice.background.at("in_parts", default: false) [
    This is one #notice.background.mode part of the minimum premium that keeps you covered for the year.
    #if nonzero(notice.background.minimum_to_come) [
      Another #money(notice.background.minimum_to_come) is to come, and would be taken off any claim
      until it is paid.
    ]
  ] else [This is the minimum premium that keeps you covered for the year.]
  You planned to pay
  #money(notice.background.annual_premium) a year, and whatever you pay above the minimum builds your
  cash value.
]
