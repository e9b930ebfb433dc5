#import "parts.typ": *

#let body(notice) = {
  let (figures, background) = (notice.figures, notice.background)
  let to-pay = if background.to_pay == none { figures.amount } else { background.to_pay }
  lead[
    Your premium due on #day(figures.due) is unpaid. To keep your policy, please pay
    *#money(to-pay)* by *#day(figures.last_day_of_grace)*.
  ]
  tiles(
    ("Amount to pay", money(to-pay), if to-pay == figures.amount [Due since #day(figures.due)] else [
      Of #money(figures.amount) that fell due
    ]),
    ("Last day to pay", day(figures.last_day_of_grace), [You are covered until then]),
  )
  if background.to_pay == none {
    callout("You need not pay this now.")[The premium is no longer outstanding.]
  } else {
    callout("Your policy is at risk of lapsing.", urgent: true)[
      #how-to-pay(notice) If you have just paid, thank you.
    ]
  }
  [== If it is not paid]
  if background.first_premium [
    This is the policy's first premium, so the policy will be cancelled.
  ] else [
    #if background.automatic_premium_loan [
      - As you chose, we will lend you the premium, if your cash value can carry the loan.
    ]
    - #if background.automatic_premium_loan [Failing that, any] else [Any] cash value, less debt,
      will buy #option-name.at(background.option), with effect from #day(figures.due).
    - If there is no cash value left, the policy will lapse, and its death benefit of
      #money(background.death_benefit) will end.
    - To have the policy back later, you would need to show evidence of insurability and pay the
      missed premiums with interest.
  ]
}
