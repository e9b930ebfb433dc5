// Premiums have stopped, or the debt has ended the policy.
#import "parts.typ": *
#import "ending.typ"
#import "riders.typ": ending-riders, rider-sections

#let stopped(notice) = {
  let (figures, background) = (notice.figures, notice.background)
  let cover = figures.cover
  let (surplus, paid-out) = ("surplus", "paid_out").map(name => decimal(figures.at(name, default: "0")))
  let (before, valued-on) = (figures.at("benefit_before", default: none), figures.at("valued_on", default: figures.effective))
  let left = calc.max(decimal(0), minus(figures.cash_value, figures.debt)) - paid-out
  let was = if before != none {
    ("Coverage before", money(before), if nonzero(figures.debt) [Before taking off your debt] else [While premiums were paid])
  }
  let cause = if figures.elected [As you asked,] else [
    The premium due on #day(figures.effective) was not paid, so]
  if cover == none {
    lead[#cause *your policy has lapsed*, and you are no longer covered.]
    if was != none { tiles(was, ("Coverage now", "None", [The policy has lapsed])) }
  } else {
    lead[#cause your policy now continues as *#option-name.at(cover.option)*.]
    tiles(
      was,
      ("Coverage now", money(cover.amount), [From #day(figures.effective)]),
      if cover.expires == none { ("Coverage lasts", "To the plan’s end", [No more premiums]) } else {
        ("Coverage runs out", day(cover.expires), [No more premiums])
      },
    )
    callout("No action is needed.")[
      #if nonzero(cover.pure_endowment) [
        We will also pay #money(cover.pure_endowment) if the insured lives to the plan's end.
      ]
      Your other choices are below.
    ]
  }
  [== How we worked it out]
  if nonzero(figures.cash_value) or nonzero(figures.debt) {
    lines(
      ([Cash value on #day(valued-on)], money(figures.cash_value)),
      deducted("Less debt, which is now settled", figures.debt),
      beyond-value(figures.debt, figures.cash_value),
      deducted("Less value that could buy no more coverage, and is paid to you", paid-out),
      total(if cover == none [Left to buy coverage] else [Used to buy this coverage], money(left)),
    )
  } else [On #day(figures.effective) the policy had no cash value with which to buy coverage. ]
  if valued-on != figures.effective [Your cash value followed your fund through #day(valued-on). ]
  let term = background.at("term_before_debt", default: none)
  if term != none [
    Your debt of #money(figures.debt) also comes off the amount insured, which would otherwise have been
    #money(term).
  ]
  if surplus > 0 [*#money(surplus) is payable to you*, as the new coverage cannot be more than you had. ]
  if nonzero(figures.refund) [We will refund #money(figures.refund) that no premium has used. ]
  if nonzero(figures.withheld) [Of that, we kept back #money(figures.withheld) for a sum overpaid earlier.]
  if ending-riders(notice) != none {
    par[*You no longer have #ending-riders(notice).* Riders end when premiums stop, and come back if the
      policy is reinstated.]
  }
  rider-sections(notice, "lapse")

  [== What you can do]
  if background.other_cover != none and background.choose_by != none [
    - Until #day(background.choose_by), you can instead choose #cover-words(background.other_cover).
  ]
  if cover != none [- You can surrender the policy for its cash value at any time.]
  if background.reinstate_by != none [
    - Until #day(background.reinstate_by), you can ask to reinstate the policy as it was. You would
      need to show evidence of insurability, and pay at least the missed premiums with interest at
      #percent(background.reinstatement_rate) a year.
  ] else [- The time allowed for reinstating the policy has passed.]
}

#let title(notice) = {
  if notice.figures.at("cover", default: none) == none { "Lapse notice" } else { "Nonforfeiture notice" }
}

#let body(notice) = {
  if notice.figures.event == "PremiumsStopped" { stopped(notice) } else { ending.body(notice) }
}
