// Takes back a notice that was sent, and is no longer true at all.
#import "parts.typ": *

#let title(notice) = "Correction"

#let body(notice) = {
  let (old, now) = (notice.replaces, notice.background.now)
  let continued = notice.kind == "lapse" and old.figures.at("cover", default: none) != none
  let name = if continued { "nonforfeiture notice" } else { lower(old.title) }
  lead[*Please disregard our #name dated #day(old.dated).* It no longer applies.]
  [
    We have corrected our records since we sent it. That can happen when a payment or other news
    reaches us late, or when an entry is reversed. We are sorry for any worry that it caused.

    == Where the policy stands
    As of #day(notice.dated), the policy *#now.phrase*.
  ]
  if now.status in ("in_force", "in_grace", "paid_up", "extended_term") { next-step(notice, now) }
}
