// The page: US Letter, folded in three, with the address behind the window of a No. 10 envelope.
#import "parts.typ": *

#let margin = (x: 0.875in, top: 0.62in, bottom: 0.85in)
#let address-top = 2.12in

// Long text is set smaller, so that it keeps to its place.
#let fitted(words, size, room, least: 0.62) = {
  size * calc.clamp(room / calc.max(1, words.clusters().len()), least, 1)
}

#let masthead(company) = grid(
  columns: (1fr, auto),
  align: (left + horizon, right + horizon),
  rows: 0.42in,
  stroke: (bottom: 1.2pt + accent),
  inset: (bottom: 7pt),
  {
    if company.logo != none {
      box(baseline: 7pt, image(company.logo, height: 23pt, alt: company.name))
      h(8pt)
    }
    text(fitted(company.name, 14pt, 42), weight: 600, fill: accent, company.name)
  },
  note(par(leading: 0.45em, (company.address.join(", "), company.phone)
    .filter(part => part not in (none, ""))
    .join(linebreak()))),
)

#let subject(notice) = {
  let words = "Policy " + notice.policy.number + " on the life of " + notice.policy.insured
  heading(level: 1, notice.title)
  text(fitted(words, 11pt, 94), fill: muted, words)
}

#let window(notice) = {
  let address = (notice.to.name, ..notice.to.address)
  let longest = address.sorted(key: part => part.len()).last()
  let size = fitted(longest, 11pt, 48, least: 0.82)
  let details = note(par(leading: 0.55em)[
    #text(fill: ink, weight: 600, day(notice.dated)) \
    #notice.policy.product \
    Issued #day(notice.policy.issued)
  ])
  side-by-side(
    (3.4in, text(size, par(leading: 0.42em, address.join(linebreak())))),
    (0pt, v(0.93in)),
    (2.25in, align(right, details)),
  )
}

#let compared = (
  death_benefit: "the death benefit",
  cash_value: "the cash value",
  debt: "the debt",
  premiums_paid: "premiums paid",
  annual_premium: "the annual premium",
  premium: "the premium",
  credit: "the dividend credit",
  amount: "the amount",
  payable: "the amount payable",
  total: "the total",
  refund: "the refund",
  to_pay: "the amount to repay",
  face_amount: "the face amount",
)

#let correction(notice) = {
  let (old, new) = (notice.replaces.figures, notice.figures)
  let changes = for (name, label) in compared {
    if name in old and name in new and minus(old.at(name), new.at(name)) != 0 {
      ([#label from #money(old.at(name)) to #money(new.at(name))],)
    }
  }
  for rider in notice.background.at("riders", default: ()) {
    let was = old.at("riders", default: (:)).at(rider.name, default: (figures: (:))).figures
    let differs((name, _)) = name in was and minus(was.at(name), rider.figures.at(name)) != 0
    // A rider's later figures mostly follow from its first.
    let first = rider.labels.find(differs)
    if first != none {
      let (name, label) = first
      changes += ([the #lower(label) from #money(was.at(name)) to #money(rider.figures.at(name))],)
    }
  }
  callout("Corrected.", urgent: true)[
    This replaces our notice dated #day(notice.replaces.dated).
    #if changes != none [We have changed #changes.join(", ", last: " and ").] else [
      Some of its details have changed, so please go by this one.
    ]
    #if "overtaken" in notice.background [
      It tells only how things stood at the time: today the policy #notice.background.overtaken.
    ]
  ]
}

#let letter(notice, body) = {
  let (company, policy) = (notice.company, notice.policy)
  set document(title: notice.title + " for policy " + policy.number, author: company.name)
  set text(11.5pt, font: fonts, fill: ink, lang: "en", region: "US")
  // Plain spacing is quicker to set, and survives being copied out of the PDF.
  set text(ligatures: false, kerning: false)
  show heading: set text(kerning: true)
  set par(leading: 0.6em, spacing: 12pt, linebreaks: "simple")
  set strong(delta: 200)
  set list(indent: 2pt, body-indent: 7pt, spacing: 7pt)
  set page("us-letter", margin: margin, footer: text(8.5pt, fill: muted, context [
    #company.name · Policy #policy.number #h(1fr)
    Page #here().page() of #counter(page).final().first()
  ]))
  show heading.where(level: 1): set text(22pt, weight: 600)
  show heading.where(level: 1): set block(above: 20pt, below: 10pt)
  show heading.where(level: 2): set text(13.5pt, weight: 600, fill: accent)
  show heading.where(level: 2): set block(above: 24pt, below: 11pt)

  block(height: address-top - margin.top, below: 0pt, masthead(company) + subject(notice))
  window(notice)
  if notice.to.role in ("assignee", "third_party") {
    callout("This is your copy.")[
      You are named on this policy #if notice.to.role == "assignee" [as its assignee] else [to be
        told if it may lapse]. We have written as follows to its owner, #policy.owner.
    ]
  }
  if notice.corrected { correction(notice) }
  body
  block(above: 20pt, note[
    #company.closing
    #if company.phone != "" [If anything is unclear, call us at #company.phone.]
  ])
}
