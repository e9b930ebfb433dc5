#import "../parts.typ": *
#import "default.typ": events

#let sum-of(rider, name) = events(rider, name).map(one => decimal(one.amount)).sum(default: decimal(0))

#let schedule(notice, rider) = [
  *#rider.label.* If the insured becomes disabled before #day(rider.details.ends), and stays so for
  #rider.settings.waiting_months months, we pay the premiums until recovery. For a disability that
  begins after the anniversary at age #rider.settings.full_benefit_to_age, we pay them only until
  age #rider.settings.to_age.
]

#let statement(notice, rider) = {
  let (details, waived) = (rider.details, sum-of(rider, "PremiumWaived"))
  if details.waived_until != none and notice.figures.on < details.waived_until [
    *#rider.label.* As of #day(notice.figures.on) your premiums are waived, for a disability that began
    on #day(details.disabled_since). Please tell us if the insured recovers.
  ] else if notice.figures.on >= details.ends [
    *#rider.label.* This ended on #day(details.ends), and you no longer pay for it.
  ] else { schedule(notice, rider) }
  if waived > 0 [
    We waived *#money(waived)* of premiums in this period. They count as paid, and you never repay them.
  ]
}

#let noted(figures, rider) = (
  title: "Disability claim notice",
  lead: [We have your claim for the disability that began on #day(figures.began).
    *It can qualify on #day(figures.qualifies_on).*],
  body: [
    == What happens next
    - A disability must last #rider.settings.waiting_months months before premiums are waived.
      Until then, please pay any premium that falls due.
    - Once it qualifies, we will write again, and refund what you paid for the waived premiums.
    - Please tell us if the insured recovers.
  ],
)

#let qualified(figures, rider) = {
  let (refund, until) = (sum-of(rider, "WaivedPremiumsRefunded"), rider.details.waived_until)
  for taken-on in events(rider, "TakenOnPremiumsSettled") {
    if taken-on.at("refunded", default: false) { refund += decimal(taken-on.amount) }
  }
  (
    title: "Waiver of premium notice",
    lead: [Your claim for the disability that began on #day(figures.began) has qualified.
      *Premiums due from #day(figures.waives_from) until recovery are waived.*],
    body: [
      == What this means
      #if refund > 0 [- We will refund *#money(refund)* that you paid for those premiums.]
      - Waived premiums count as paid, so your benefits and values are the same as if you had paid
        them. Please disregard any notice that asked for one of them.
      #if figures.waives_from > figures.began [
        - A waiver reaches back no more than #rider.settings.months_before_notice months before we were told.
      ]
      #if until == rider.details.ends [
        - As the disability began after age #rider.settings.full_benefit_to_age, the waiver ends by
          #day(until).
      ]
      - Please tell us if the insured recovers.
    ],
  )
}

#let recovered(figures, rider) = (
  title: "Recovery notice",
  lead: [We have recorded that the insured recovered on #day(figures.on).
    #if figures.too_soon [*No premium is waived.*] else [*Premiums due from that day are yours to pay.*]],
  body: [
    == What this means
    #if figures.too_soon [
      The disability did not last the #rider.settings.waiting_months months that a waiver needs.
    ] else [You never repay the premiums that were waived before that day.]
    #if figures.on < rider.details.ends [
      The rider still covers a new disability that begins before #day(rider.details.ends).
    ]
    If the date of recovery is wrong, please tell us at once.
  ],
)

#let change(notice, rider) = {
  let told = (DisabilityNoted: noted, DisabilityQualified: qualified, RecoveryNoted: recovered)
  told.at(notice.figures.event)(notice.figures, rider)
}

#let lapse(notice, rider) = if nonzero(rider.annual_premium) [
  *If the insured was disabled when premiums stopped, please tell us.* A waiver of premium may
  restore the policy.
]
