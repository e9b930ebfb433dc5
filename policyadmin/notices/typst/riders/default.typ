// What a rider says in each kind of letter, unless riders/NAME.typ defines that function itself.
//
// `rider` has its `label`, `description`, `settings` and `is_running`, the `details` that its
// `letter_details` gives, and its `events` in the time that the letter covers. Except in a `change`,
// it also has the `annual_premium`, `death_benefit` and `cash_value` that it adds, and on a statement
// its `figures`.
#import "../parts.typ": *

#let introduced(rider) = [*#rider.label.* #rider.description.]
#let events(rider, name) = rider.events.filter(one => one.event == name)

#let schedule(notice, rider) = introduced(rider)

#let statement(notice, rider) = {
  if rider.is_running { introduced(rider) } else [*#rider.label.* This has ended.]
  for event in rider.events [ #event.sentence]
  let shown = rider.labels.filter(((name, _)) => nonzero(rider.figures.at(name)))
  if shown != () { lines(..shown.map(((name, label)) => (label, money(rider.figures.at(name))))) }
}

// Confirms one of its consequences. With (title:, lead:, body:) the letter has those in place of its
// usual title, opening and closing request to check it.
#let change(notice, rider) = none

#let lapse(notice, rider) = none
#let ending(notice, rider) = none

#let claim(notice, rider) = if nonzero(rider.death_benefit) [
  The death benefit includes #money(rider.death_benefit) from the #lower(rider.label).
]
