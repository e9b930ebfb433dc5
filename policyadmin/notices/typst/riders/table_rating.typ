#import "../parts.typ": *
#import "default.typ": introduced

#let schedule(notice, rider) = [
  #introduced(rider) It raises your premium, and changes no benefit or cash value.
]

#let statement = schedule
