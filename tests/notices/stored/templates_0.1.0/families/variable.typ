#import "../parts.typ": *

#let why(notice) = {
  let (year, opening) = (notice.background.year, notice.figures.opening)
  let change = minus(year.death_benefit, opening.death_benefit)
  let verb = if year.fund_return < 0 { "lost" } else { "earned" }
  [Your fund #verb #percent(calc.abs(year.fund_return)) over the year]
  if minus(year.death_benefit, year.face_amount) > 0 [, and your guarantee is holding the benefit up.
  ] else if change > 0 [, and the benefit rose.
  ] else if change == 0 [, and the benefit held level.
  ] else if year.fund_return < 0 [, and the benefit fell.
  ] else [, which was not enough to keep the benefit from falling.]
}

#let yardstick(notice) = (label: "Growth of $100 in the fund", apart: true)

#let working(notice) = {
  let (year, before) = (notice.background.year, notice.background.year_before)
  let assumed = percent(notice.background.assumed_rate)
  [== How we worked out your benefit]
  beside[
    *Z is the fund's effect.* Your premium assumes that #year.fund returns #assumed a year. Z is above 1 when
    the fund does better than that, and below 1 when it does worse.

    *Y is the effect of your plan's design.* Where a premium stays fixed while the face amount
    moves, Y pulls the face back toward where it began. So the face can fall even in a good year.

    #if year.level_return != none [
      A return of *#percent(year.level_return)* in the year ahead, before any charge, would hold
      your face amount level.
    ]
    Your death benefit and cash value may rise or fall with the fund.
  ][
    #lines(
      ("Fund price a year before", year.previous_price),
      ("Price on " + day(year.priced_on), year.price),
      ("Return, after any charge", percent(year.fund_return)),
      if "face_amount" in before { ("Last year’s face amount", money(before.face_amount)) },
      ("× Y", fixed(year.y_factor, 4)),
      ("× Z", fixed(year.z_factor, 4)),
      total("New face amount", money(year.face_amount)),
      if year.death_benefit != year.face_amount {
        total("Guaranteed death benefit", money(year.death_benefit))
      },
    )
    #note[Y and Z are rounded here. We use them unrounded.]
  ]
}

#let plan(notice) = [
  Your policy is invested in the fund #notice.background.year.fund. Its death benefit and cash value
  may rise or fall with that fund, against an assumed return of
  #percent(notice.background.assumed_rate) a year. No cash value is guaranteed.
  #if notice.background.plan.guaranteed_death_benefit [
    The death benefit is never less than the face amount.
  ] else [Nor is any amount of death benefit.]
]
