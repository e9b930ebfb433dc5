#import "../parts.typ": *

#let schedule(notice, rider) = [
  *#rider.label.* #rider.description. We pay it on top of the death benefit if the insured dies
  within 90 days of an accident, and because of it.
]

#let statement(notice, rider) = {
  if rider.is_running { schedule(notice, rider) } else [
    *#rider.label.* This ended on #day(rider.details.ends), and you no longer pay for it.
  ]
}
