// How a letter shows a policy's riders. What each has to say is in riders/NAME.typ.
#import "parts.typ": *
#import "riders/default.typ" as usual

#let riders-of(notice) = notice.background.at("riders", default: ())
#let adds(rider) = (rider.annual_premium, rider.death_benefit, rider.cash_value).any(nonzero)

// What one rider says in one kind of letter.
#let rider-part(notice, rider, kind) = {
  import "riders/" + (if rider.name in notice.rider_templates { rider.name } else { "default" }) + ".typ" as own
  let part = dictionary(own).at(kind, default: dictionary(usual).at(kind))
  part(notice, rider)
}

#let rider-sections(notice, kind) = for rider in riders-of(notice) {
  let part = rider-part(notice, rider, kind)
  if part != none { parbreak() + part + parbreak() }
}

// What is left of one of the policy's totals for the base plan.
#let base-part(notice, name) = riders-of(notice).fold(
  decimal(notice.figures.at(name)),
  (rest, rider) => rest - decimal(rider.at(name)),
)

// The policy's totals in their parts. Each column is (name, heading).
#let in-parts(notice, ..columns) = {
  let (names, heads) = array.zip(..columns.pos())
  let cell(amount) = if nonzero(amount) { money(amount) } else { "–" }
  block(breakable: false, lines(
    head: ("", ..heads),
    widths: (1fr,) + (1.3in,) * names.len(),
    ("Base plan", ..names.map(name => cell(base-part(notice, name)))),
    ..riders-of(notice).filter(adds).map(one => (one.label, ..names.map(name => cell(one.at(name))))),
    total("Whole policy", ..names.map(name => money(notice.figures.at(name)))),
  ))
}

// The riders that end when premiums stop, as a phrase, or none.
#let ending-riders(notice) = {
  let ending = riders-of(notice).filter(one => adds(one) and not (one.is_rating or one.outlives_default))
  if ending != () { ending.map(one => "the " + lower(one.label)).join(", ", last: " and ") }
}

#let extras-of(notice) = notice.background.at("extras", default: ())
#let extras-total(notice) = extras-of(notice).map(one => decimal(one.amount)).sum(default: decimal(0))
#let extra-lines(notice) = extras-of(notice).map(one => (one.label, money(one.amount)))
