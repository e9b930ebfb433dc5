#import "parts.typ": *
#import "riders.typ": extra-lines, extras-total, rider-sections

#let findings = (
  suicide: "Limited to the premiums paid, under the policy’s exclusion",
  misstatement: "Adjustment to what the premium bought at the true age and sex",
  suicide_after_increase: "Less a recent increase, with its premiums refunded",
  conditional_receipt: "To match what a surrender would have paid",
)

#let explanation(figures) = {
  let benefit = figures.at("admitted_benefit", default: none)
  if figures.finding == "conditional_receipt" [
    No premium had been paid, but the conditional receipt gave coverage. We paid the benefit, less
    the premium for that coverage.
  ] else if figures.at("never_paid", default: false) [
    No premium had been paid when the insured died, so the coverage had not begun.
  ] else if figures.finding == "suicide_after_increase" [
    The policy excludes suicide from an increase that was asked for shortly before the death. We paid
    the benefit of #money(benefit) without that increase, and refunded the premiums paid for it.
  ] else if figures.finding == "misstatement" and benefit != none [
    The insured's age or sex was not as the application gave it. The premiums would have bought a
    benefit of #money(benefit).
  ]
}

#let body(notice) = {
  let figures = notice.figures
  let paid = minus(figures.total, figures.withheld)
  lead[
    We are sorry for your loss. The claim on this policy was settled on #day(figures.on),
    #if paid > 0 [for *#money(paid)*.] else [and *nothing is payable*.]
  ]
  if paid > 0 {
    [== Who was paid]
    lines(height: auto, ..figures.shares.map(share => (share.payee, money(share.amount))))
  }
  [== How we worked it out]
  let on-findings = decimal(figures.at("rider_benefit", default: "0"))
  let added = extras-total(notice) + on-findings
  let (benefit, overdue, adjustment) = (minus(figures.death_benefit, added), figures.overdue_premium, figures.adjustment)
  if figures.finding == "conditional_receipt" {
    // The claim was opened for nothing, so all of it came with the examiner's finding.
    (benefit, overdue) = (figures.admitted_benefit, figures.premium_taken)
    adjustment = decimal(adjustment) - minus(benefit, overdue)
  }
  let top-up = decimal(figures.at("top_up", default: "0"))
  let uncovered = (
    minus(figures.proceeds, adjustment) - top-up - added - decimal(figures.unearned_premium)
      - minus(benefit, figures.debt) + decimal(overdue)
  )
  let unpaid = if notice.background.at("prorated", default: false) {
    "Less unpaid premium, for the days before the death only"
  } else { "Less unpaid premium" }
  lines(
    ([Death benefit on #day(figures.died_on)], money(benefit)),
    ..extra-lines(notice),
    deducted("Less debt: policy loans and their interest", figures.debt),
    if uncovered > 0 { ("Debt above the benefit, which is not owed", money(uncovered)) },
    deducted(unpaid, overdue),
    if nonzero(figures.unearned_premium) {
      ("Premium paid for time after that day", money(figures.unearned_premium))
    },
    if top-up > 0 { ("To match what a surrender would have paid", money(top-up)) },
    if nonzero(adjustment) { (findings.at(figures.finding, default: "Adjustment"), money(adjustment)) },
    if on-findings > 0 { (notice.background.paid_on_findings.join(" and "), money(on-findings)) },
    ([Interest for #figures.days days at #percent(figures.rate) a year], money(figures.interest)),
    deducted("Less a sum overpaid earlier", figures.withheld),
    total("Total paid", money(paid)),
  )
  explanation(figures)
  if nonzero(benefit) and figures.finding != "suicide" { rider-sections(notice, "claim") }
  if nonzero(figures.refund) [
    Apart from the claim, we refund #money(figures.refund) that no premium had used.
  ]
  callout("No action is needed.")[The policy is now closed.]
}
