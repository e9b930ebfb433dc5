#import "parts.typ": *
#import "owing.typ": first-premium-terms, overdue-premiums
#import "riders.typ": ending-riders

#let body(notice) = {
  let (figures, background) = (notice.figures, notice.background)
  let to-pay = if background.to_pay == none { figures.amount } else { background.to_pay }
  let overdue = background.at("overdue", default: ())
  let first = background.at("first", default: none)
  let (lent-after, notice-days) = ("lent_after", "notice_days").map(name => {
    background.at(name, default: none)
  })
  lead[
    #if overdue.len() > 1 [#overdue.len() premiums are unpaid, the first due on #day(figures.due).] else [
      Your premium due on #day(figures.due) is unpaid.]
    To keep your policy, please pay *#money(to-pay)* by *#day(figures.last_day_of_grace)*.
  ]
  tiles(
    ("Amount to pay", money(to-pay), if minus(to-pay, figures.amount) >= 0 [Due since #day(figures.due)] else [
      Of #money(figures.amount) that fell due
    ]),
    ("Last day to pay", day(figures.last_day_of_grace), if background.first_premium [
      For your first premium
    ] else [You are covered until then]),
  )
  if background.to_pay == none {
    callout("You need not pay this now.")[The premium is no longer outstanding.]
  } else {
    let risk = if background.first_premium { "being canceled" } else { "lapsing" }
    callout("Your policy is at risk of " + risk + ".", urgent: true)[
      #how-to-pay(notice) If you have just paid, thank you.
      #if notice-days != none [You have at least #notice-days days from the day that we send this.]
    ]
  }
  if overdue.len() > 1 {
    [== What is unpaid]
    overdue-premiums(overdue, background.suspense)
    if overdue.map(bill => decimal(bill.amount)).sum() - decimal(background.suspense) > decimal(to-pay) [
      Payments go to the oldest premium first. The rest has a little longer, but is due now too.
    ]
  }
  [== If it is not paid]
  if first != none { first-premium-terms(first) } else if background.first_premium [
    This is the policy's first premium, so the policy will be canceled.
  ] else if not background.at("plan", default: (:)).at("cash_values", default: true) [
    - The policy will lapse, and its death benefit of #money(background.death_benefit) will end, with any riders.
    - To have the policy back later, you would need to show evidence of insurability and pay the
      missed premiums with interest.
  ] else [
    #if background.automatic_premium_loan [
      - As you chose, we will lend you the premium#if lent-after != none [ once it is unpaid after
          #day(lent-after)], if your cash value can carry the loan.
    ]
    - #if background.automatic_premium_loan [Failing that, any] else [Any] cash value, less debt,
      will buy #option-name.at(background.option), with effect from #day(figures.due).
    - If there is no cash value left, the policy will lapse, and its death benefit of
      #money(background.death_benefit) will end.
    #if ending-riders(notice) != none [- If premiums stop, you will lose #ending-riders(notice).]
    - To have the policy back later, you would need to show evidence of insurability and pay the
      missed premiums with interest.
  ]
}
