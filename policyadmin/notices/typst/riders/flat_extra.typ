#import "../parts.typ": *

#let schedule(notice, rider) = [
  *#rider.label.* #if nonzero(rider.annual_premium) [
    This is a yearly charge for extra risk, of #rider.description. It changes no benefit or cash value.
  ] else [The charge of #rider.description has ended.]
]

#let statement = schedule
