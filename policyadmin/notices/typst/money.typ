// Money that the policy cannot use: short of a premium, after premiums stopped, or with none to pay.
#import "parts.typ": *

#let short(notice) = {
  let (figures, background) = (notice.figures, notice.background)
  lead[
    We received #money(figures.amount) on #day(figures.on), but it is not enough for the premium due
    on #day(background.due). Please send *#money(background.short_by)* more.
  ]
  tiles(
    ("Still to pay", money(background.short_by), [We hold #money(background.held) toward it]),
    ("Last day to pay", day(background.last_day), [For the premium due #day(background.due)]),
  )
  let owing = background.now.owing
  if owing != none and owing.premiums > 1 { next-step(notice, background.now) } else {
    callout("The premium is not paid yet.", urgent: owing != none)[#how-to-pay(notice)]
  }
  [
    == What happens to your money
    A premium is paid whole, so we hold your money until the rest comes. You can ask for it back at
    any time. If the premium is still short after #day(background.last_day), your policy could lapse,
    or continue with less coverage or for a shorter time.
  ]
}

#let not-needed(notice) = {
  let (figures, background) = (notice.figures, notice.background)
  lead[
    We received *#money(figures.amount)* on #day(figures.on) that your policy does not need, because
    every premium has been paid.
  ]
  callout("Please stop sending premiums.")[
    We hold #money(background.held) of yours, which earns no interest. Ask us, and we will refund it.
  ]
}

#let after-stopping(notice) = {
  let (background, now) = (notice.background, notice.background.now)
  let received = background.sums.map(each => decimal(each.amount)).sum()
  let covered = now.status in ("paid_up", "extended_term")
  lead[We could not apply *#money(received)* that you sent, because your policy #now.phrase.]
  callout(
    if covered { "This money has not restored your policy." } else { "You are not covered." },
    urgent: true,
    if covered [You have #cover-words(now.cover).] else [
      #if now.stopped != none [Premiums stopped as of #day(now.stopped).]
      Sending premiums does not restore the policy.
    ],
  )
  [== The money that we could not apply]
  let listed = background.sums.rev().slice(0, calc.min(6, background.sums.len())).rev()
  let earlier = received - listed.map(each => decimal(each.amount)).sum()
  let other = decimal(background.held) - received + decimal(background.refunded)
  lines(
    if earlier > 0 { ([Before #day(listed.first().on)], money(earlier)) },
    ..listed.map(each => (day(each.on), money(each.amount))),
    if other > 0 { ("Other money of yours that we hold", money(other)) },
    if other < 0 { ("Less what has repaid your loan", money(other)) },
    deducted("Less what is now being refunded, or has been", background.refunded),
    total("Still held for you", money(background.held)),
  )
  [== What happens next]
  if nonzero(background.refunded) [
    - #money(background.refunded) has been released for refund. Tell us if it does not reach you.
  ]
  if background.refunds != () [
    - Unless you ask to reinstate the policy first, we will refund
      #background.refunds.map(each => [#money(each.amount) on #day(each.on)]).join(", ", last: " and ").
      You can ask for it sooner.
  ] else if nonzero(background.held) [
    - We are holding #money(background.held)#if background.reinstatement_asked [ toward the
        reinstatement that you asked for, which needs more money before it can take effect]. You can
      ask for it back at any time.
  ]
  if background.reinstate_by != none [
    - Until #day(background.reinstate_by), you can reinstate the policy. You would need to show evidence
      of insurability, and pay the missed premiums with interest. Ask us for the amount.
  ]
}

#let body(notice) = {
  (short: short, paid_up: not-needed).at(notice.figures.why, default: after-stopping)(notice)
}
