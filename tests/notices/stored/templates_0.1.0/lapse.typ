// Premiums have stopped, or the debt has ended the policy.
#import "parts.typ": *
#import "ending.typ"

#let stopped(notice) = {
  let (figures, background) = (notice.figures, notice.background)
  let cover = figures.cover
  let left = calc.max(decimal(0), minus(figures.cash_value, figures.debt))
  let cause = if figures.elected [As you asked,] else [
    The premium due on #day(figures.effective) was not paid, so]
  if cover == none {
    lead[#cause *your policy has lapsed*, and you are no longer covered.]
  } else {
    lead[#cause your policy now continues as *#option-name.at(cover.option)*.]
    tiles(
      ("Death benefit", money(cover.amount), [From #day(figures.effective)]),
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
      ([Cash value on #day(figures.effective)], money(figures.cash_value)),
      deducted("Less debt, which is now settled", figures.debt),
      beyond-value(figures.debt, figures.cash_value),
      total(if cover == none [Left to buy coverage] else [Used to buy this coverage], money(left)),
    )
  } else [On #day(figures.effective) the policy had no cash value with which to buy coverage. ]
  let refund = minus(figures.refund, figures.withheld)
  if refund > 0 [We will refund #money(refund) that no premium has used. ]
  if nonzero(figures.withheld) [We kept back #money(figures.withheld) for a sum overpaid earlier.]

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
