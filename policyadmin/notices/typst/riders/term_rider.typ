#import "../parts.typ": *

#let schedule(notice, rider) = [
  *#rider.label.* #if nonzero(rider.death_benefit) [
    Your death benefit includes #rider.description. The rider has no cash value.
    Its premium ends when it does.
  ] else [Your coverage of #rider.description has ended, and you no longer pay for it.]
]

#let statement = schedule
