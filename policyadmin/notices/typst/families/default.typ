// The section for a family that has none of its own. Copy it to start one, under the family's name.
// `notice.background.year` is the anniversary's event, and `year_before` the one before it.

// A sentence for the top of the statement: why the figures moved.
#let why(notice) = none

// How to chart the index or price that the benefit follows: none, or (label:, apart:).
#let yardstick(notice) = none

// The statement's explanation of the year.
#let working(notice) = [
  == What happened this year
  #notice.background.sentence
]

// For the policy schedule: how the plan works.
#let plan(notice) = none

// For the statement's first page, a section may also define `warning(notice)`, and `answers(notice)`
// in place of the usual tiles. For the premium notice there are `premium-warning(notice)`, at the
// top, and `billing(notice)`, under the working.
