// A supervisor has given more time to pay.
#import "parts.typ": *

#let body(notice) = {
  let (now, covered-to) = (notice.background.now, notice.background.covered_to)
  let last-day = if now.owing == none { covered-to } else { now.owing.last_day }
  lead[We have given you more time to pay. Your coverage continues through *#day(last-day)*.]
  if now.status in ("in_force", "in_grace") { next-step(notice, now) }
  [
    == What this means
    - Your coverage has had no gap. If we told you that the policy had lapsed, that no longer applies.
    - What you owe has not been waived. If a claim arises first, it comes out of the claim.
    - If we do not have your payment by #day(last-day), your policy could lapse, or continue with less
      coverage or for a shorter time.
  ]
}
