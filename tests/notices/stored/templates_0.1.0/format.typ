// Figures as they are printed. Money arrives as text such as "1234.50", and dates as "2025-03-01".

#let grouped(digits) = {
  if digits.len() <= 3 { digits } else { grouped(digits.slice(0, -3)) + "," + digits.slice(-3) }
}

#let money(amount) = {
  let figure = str(amount).replace("−", "-")
  let (whole, ..cents) = figure.trim("-").split(".")
  let sign = if figure.starts-with("-") { "−" }
  sign + "$" + grouped(whole) + "." + (cents.join() + "00").slice(0, 2)
}

#let nonzero(amount) = amount != none and decimal(amount) != 0
#let minus(a, b) = decimal(a) - decimal(b)
#let less(amount) = money(if nonzero(amount) { -decimal(amount) } else { amount })

#let fixed(number, places) = {
  let digits = str(int(calc.round(calc.abs(number) * calc.pow(10, places))))
  let padded = "0" * calc.max(0, places + 1 - digits.len()) + digits
  let sign = if number < 0 and int(digits) > 0 { "−" }
  sign + padded.slice(0, -places) + "." + padded.slice(-places)
}

#let percent(rate, places: 2) = {
  fixed(float(rate) * 100, places).trim("0", at: end).trim(".", at: end) + "%"
}

#let written(iso, pattern) = {
  let (year, month, day) = iso.split("-").map(int)
  datetime(year: year, month: month, day: day).display(pattern)
}
#let day(iso) = written(iso, "[month repr:long] [day padding:none], [year]")
#let month(iso) = written(iso, "[month repr:long] [year]")

#let moved(from, to) = {
  let change = minus(to, from)
  if change == 0 { "No change" } else if change > 0 { "Up " + money(change) } else {
    "Down " + money(-change)
  }
}

#let option-name = (
  extended_term: "extended term insurance",
  paid_up: "reduced paid-up insurance",
)

#let plan-name(shape) = {
  let (kind, age) = (shape.at("kind", default: "life"), shape.at("to_age", default: none))
  if age == none { return "Whole life" }
  (life: "Life paid up at ", term: "Term to age ", endowment: "Endowment at age ").at(kind) + str(age)
}
