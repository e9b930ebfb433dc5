// The pieces from which notices are built.
#import "format.typ": *
#import "theme.typ": *

#let lead(words) = block(below: 16pt, text(14.5pt, par(leading: 0.52em, words)))
#let note(words) = text(9.5pt, fill: muted, words)

// The answers, side by side. Each is (label, figure, remark).
#let tiles(..answers) = {
  let answers = answers.pos().filter(answer => answer != none)
  let size = if answers.any(answer => answer.at(1).len() > 14) { 16.5pt } else { 21pt }
  block(breakable: false, grid(
    columns: (1fr,) * answers.len(),
    column-gutter: 7pt,
    inset: (x: 11pt, y: 13pt),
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
#let total(..cells) = (total: cells.pos())
#let lines(head: none, widths: none, tight: false, ..rows) = {
  let rows = rows.pos().filter(row => row != none)
  let cells(row) = if type(row) == array { row } else { row.total.map(text.with(weight: 600)) }
  let count = cells(rows.first()).len()
  table(
    columns: if widths == none { (1fr,) + (auto,) * (count - 1) } else { widths },
    align: (left,) + (right,) * (count - 1),
    inset: (left: 0pt, right: 0pt, y: if tight { 4.6pt } else { 6pt }),
    stroke: (rest: none, bottom: 0.5pt + line-color),
    ..if head != none { (table.header(..head.map(note)),) },
    ..rows.map(cells).flatten(),
  )
}

// Words on the left, and their working on the right.
#let beside(words, working) = grid(columns: (1fr, 1.05fr), column-gutter: 22pt, words, working)

#let how-to-pay(notice) = notice.company.how_to_pay

#let beneficiaries(named) = {
  if named == () {
    [None is named, so a claim would be paid to the owner or the owner's estate.]
  } else {
    lines(widths: (1fr, 1.1in, 0.7in), ..named.map(one => (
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
  if now.loan_deadline != none {
    callout("Your loan needs a payment.", urgent: true)[
      The debt has passed the cash value. Unless it is reduced, your coverage ends on
      #day(now.loan_deadline).
    ]
  }
  if now.owing != none {
    callout("Please pay " + money(now.owing.amount) + ".", urgent: true)[
      It was due on #day(now.owing.due). To keep your policy as it is, we must have it by
      #day(now.owing.last_day). #how-to-pay(notice)
    ]
  } else if now.loan_deadline == none {
    callout("You need do nothing now.", if now.paying [
      Your policy is paid to #day(now.paid_to). We will write before a payment is due.
    ] else if now.cover != none [
      Premiums stopped on #day(now.stopped), and you have #cover-words(now.cover).
    ] else [
      No more premiums are due.
    ])
  }
}
