// The entry point. A notice's data arrives as JSON, so nothing in it is ever read as markup.
#import "layout.typ": letter

#let notice = json(bytes(sys.inputs.notice))
#let template = if notice.figures == (:) { "retraction" } else { notice.kind }
#import template + ".typ": body

#letter(notice, body(notice))
