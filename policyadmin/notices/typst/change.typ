// Confirms a change of plan, mode, options or people, or a reinstatement.
#import "parts.typ": *
#import "riders.typ": rider-part

#let adjustment(figures) = {
  [== Your plan, before and after]
  lines(
    head: ("", "Until then", [From #day(figures.effective)]),
    widths: (1fr, 1.9in, 1.9in),
    ("Plan", plan-name(figures.was), plan-name(figures.shape)),
    ("Face amount", money(figures.was.face), money(figures.shape.face)),
    ("Annual premium", money(figures.previous_premium), money(figures.annual_premium)),
  )
  [Your cash value carries over. Your next annual statement will show the new values.]
}

#let reinstatement(figures) = {
  let repaid = figures.at("value_repaid", default: "0")
  let cost = (figures.arrears, figures.interest, figures.value_top_up, repaid).map(decimal).sum()
  [== What it cost]
  lines(
    ("Missed premiums", money(figures.arrears)),
    ([Interest at #percent(figures.rate) a year], money(figures.interest)),
    if nonzero(figures.value_top_up) { ("To meet the rise in cash value", money(figures.value_top_up)) },
    if nonzero(repaid) { ("Repaying the value paid out to you when premiums stopped", money(repaid)) },
    deducted("Less a small shortfall, which we waived", figures.shortfall),
    total("Cost of reinstatement", money(minus(cost, figures.shortfall))),
  )
  [Your policy continues as if it had never stopped.]
}

#let from-rider(notice) = if "rider" in notice.background {
  rider-part(notice, notice.background.rider, "change")
}

#let title(notice) = if from-rider(notice) != none { from-rider(notice).title }

#let body(notice) = {
  let (figures, background) = (notice.figures, notice.background)
  let own = from-rider(notice)
  lead(if own != none { own.lead } else [
    We recorded a change to your policy on #day(figures.on). *#background.sentence*
  ])
  if background.now.status in ("in_force", "in_grace", "paid_up", "extended_term") {
    next-step(notice, background.now)
  }
  if figures.event == "AdjustmentScheduled" { adjustment(figures) }
  if figures.event == "ReinstatementCharged" { reinstatement(figures) }
  if background.beneficiaries != none [
    == Your beneficiaries
    #beneficiaries(background.beneficiaries)
  ]
  if own != none { own.body } else [
    == If this is not what you asked for
    Please tell us at once, and quote your policy number.
  ]
}
