// Stands in for any family's section once premiums have stopped.
#import "../parts.typ": *
#import "../riders.typ": base-part

#let why(notice) = [
  Your policy continues as #option-name.at(notice.figures.cover.option), with no premiums to pay.
]

#let yardstick(notice) = none

#let working(notice) = {
  let cover = notice.figures.cover
  [
    == How your coverage continues
    When premiums stopped, your cash value, less any debt, bought #cover-words(cover).
    #if nonzero(cover.pure_endowment) [
      It also bought #money(cover.pure_endowment), payable if the insured lives to the plan's end.
    ]
    #if minus(base-part(notice, "death_benefit"), cover.amount) != 0 [
      That amount has since moved with your fund, and may rise or fall.
    ]
    Your cash value is now what the remaining coverage would cost as a single payment.
    #if cover.expires != none [It will be nothing by the time that the coverage runs out.]
  ]
}
