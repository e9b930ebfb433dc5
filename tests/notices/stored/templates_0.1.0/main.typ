// The entry point. A notice's data arrives as JSON, so nothing in it is ever read as markup.
#import "layout.typ": letter

#let notice = json("notice.json")
#let kind = if notice.figures == (:) { "retraction" } else { notice.kind }
#import kind + ".typ" as template

#let name = if "title" in dictionary(template) { template.title(notice) }
#let corrected = notice.replaces != none and notice.figures != (:)
#let title = if name == none { notice.title } else if corrected { "Corrected " + lower(name) } else { name }

#letter(notice + (title: title, corrected: corrected), template.body(notice))
