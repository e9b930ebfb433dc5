// The pieces from which notices are built.
#import "format.typ": *
#import "theme.typ": *

#let lead(words) = block(below: 16pt, text(14.5pt, kerning: true, par(leading: 0.52em, words)))
#let note(words) = text(9.5pt, fill: muted, words)

// The answers, side by side. Each is (label, figure, remark).
#let tiles(..answers) = {
  let answers = answers.pos().filter(answer => answer != none)
  let room = 42 / answers.len()
  let size = if answers.any(answer => answer.at(1).len() > room) { 16.5pt } else { 21pt }
  block(breakable: false, grid(
    columns: (1fr,) * answers.len(),
    rows: 78pt,
    column-gutter: 7pt,
    align: horizon,
    inset: (left: 12pt),
    fill: accent-tint,
    ..answers.map(((label, figure, remark)) => {
      set par(leading: 0.5em, spacing: 10pt)
      par(text(10.5pt, weight: 600, label))
      par(text(size, weight: 600, fill: accent, figure))
      par(note(remark))
    }),
  ))
}

#let callout(title, words, urgent: false) = {
  let color = if urgent { alert } else { accent }
  block(
    width: 100%,
    breakable: false,
    spacing: 14pt,
    inset: (left: 11pt, right: 8pt, y: if urgent { 9pt } else { 3pt }),
    stroke: (left: 2.5pt + color),
    fill: if urgent { alert-tint },
    [#text(weight: 600, fill: color, title) #words],
  )
}

// Rows of a label and figures. A row that is `none` is left out, and a `total` is set in bold.
// Rows of a fixed height are laid out twice as fast; give `height: auto` where a label may wrap.
#let total(..cells) = (total: cells.pos())
#let lines(head: none, widths: none, height: 20pt, ..rows) = {
  let rows = rows.pos().filter(row => row != none)
  let cells(row) = if type(row) == array { row } else { row.total.map(text.with(weight: 600)) }
  let count = cells(rows.first()).len()
  set text(10.5pt)
  table(
    columns: if widths == none { (1fr, 1.12in) } else { widths },
    align: (left + horizon,) + (right + horizon,) * (count - 1),
    rows: height,
    inset: if height == auto { (x: 0pt, y: 6pt) } else { 0pt },
    stroke: (rest: none, bottom: 0.5pt + line-color),
    ..if head != none { (table.header(..head.map(note)),) },
    ..rows.map(cells).flatten(),
  )
}

// Each is (width, content). A grid would lay each out twice, first to measure it.
#let side-by-side(..parts) = stack(
  dir: ltr,
  spacing: 1fr,
  ..parts.pos().map(((width, part)) => block(width: width, breakable: false, part)),
)

// Words on the left, and their working on the right.
#let beside(words, working) = side-by-side((3in, words), (3.45in, working))

// Rows for a working: a sum taken off, if there is one; and a debt that the value could not meet.
#let deducted(label, amount) = if nonzero(amount) { (label, less(amount)) }
#let beyond-value(debt, value) = if minus(debt, value) > 0 {
  ("Debt above the value, which you do not owe", money(minus(debt, value)))
}

#let how-to-pay(notice) = notice.company.how_to_pay

#let beneficiaries(named) = {
  if named == () {
    [None is named, so a claim would be paid to the owner or the owner's estate.]
  } else {
    let height = if named.any(one => one.name.len() > 50) { auto } else { 20pt }
    lines(widths: (1fr, 1.1in, 0.7in), height: height, ..named.map(one => (
      one.name,
      if one.contingent { "Contingent" } else { "Primary" },
      one.share,
    )))
  }
}

#let cover-words(cover) = {
  [#money(cover.amount) of #option-name.at(cover.option)]
  if cover.expires != none [, which runs out on #day(cover.expires)]
}

// What the owner must do today, if anything.
#let next-step(notice, now) = {
  if now.held {
    return callout("We are still bringing your policy up to date.")[
      Please go on paying as usual. We will write again if you need to do anything more.
    ]
  }
  if now.loan_deadline != none {
    callout("Your loan needs a payment.", urgent: true)[
      The debt has passed the cash value. Unless it is reduced, your coverage ends on
      #day(now.loan_deadline).
    ]
  }
  if now.owing != none {
    let (which, must-have) = if now.owing.premiums == 1 { ([It], [it]) } else {
      let needed = now.owing.at("needed", default: none)
      let part = if needed == none [that one] else if needed == now.owing.amount [all of it] else [
        at least #money(needed)]
      ([That is for #now.owing.premiums premiums. The first], part)
    }
    callout("Please pay " + money(now.owing.amount) + ".", urgent: true)[
      #which fell due on #day(now.owing.due). To keep your policy as it is, we must have #must-have
      by #day(now.owing.last_day). #how-to-pay(notice)
    ]
  } else if now.loan_deadline == none {
    callout("No action is needed.", if now.at("waived", default: false) [
      We are paying your premiums, and will send no premium notices while that lasts.
    ] else if now.paying [
      Nothing is due before #day(now.paid_to). We will remind you of any premium.
    ] else if now.cover != none [
      Premiums stopped on #day(now.stopped), and you have #cover-words(now.cover).
    ] else [
      No more premiums are due.
    ])
  }
}
