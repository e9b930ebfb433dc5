// Pieces for the letters about money owed. They are not in parts.typ, so that a company's own copy
// of that file need not have them.
#import "parts.typ": *

#let overdue-premiums(overdue, suspense) = {
  let owed = overdue.map(bill => decimal(bill.amount)).sum()
  let listed = if overdue.len() > 7 { overdue.slice(0, 6) } else { overdue }
  let rest = overdue.slice(listed.len())
  lines(
    ..listed.map(bill => ([Premium due on #day(bill.due)], money(bill.amount))),
    if rest != () {
      (
        [#rest.len() more, the last due on #day(rest.last().due)],
        money(rest.map(bill => decimal(bill.amount)).sum()),
      )
    },
    deducted("Less what we already hold for you", suspense),
    total("Unpaid in all", money(owed - decimal(suspense))),
  )
}

#let how-to-pay-interest(interest) = {
  if interest.window == none [
    To pay it, mark your payment as a loan repayment. Any other payment goes into your cash value.
  ] else [
    Money that reaches us from #day(interest.window.opens) through #day(interest.window.closes), and
    that no premium needs, pays the interest.
    #if nonzero(interest.premiums_first) [
      Another #money(interest.premiums_first) in premiums falls due by then and comes first, unless
      you mark your payment as a loan repayment.
    ]
  ]
  [ Interest that you do not pay becomes part of the loan, and bears interest at
    #percent(interest.rate) a year.]
}

#let first-premium-terms(first) = {
  [You have #first.days days from ]
  if first.delivered_on == none [the issue date, or from the day that the policy is delivered to you, ] else [
    delivery, which was on #day(first.delivered_on),
  ]
  [to pay the first premium. After that the policy is canceled.]
  if "converted_from" in first [
    Your coverage continues from policy #first.converted_from in the meantime.
  ] else if first.nothing_paid [
    Until you pay, no death benefit is payable, unless a conditional receipt covers you.
  ]
}
