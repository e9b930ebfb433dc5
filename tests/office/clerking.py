"""Working the office as a clerk would, without a browser: what is sent is what the page holds."""

import re
from html import unescape
from html.parser import HTMLParser

from policyadmin.office.links import url


class _PostedForm(HTMLParser):
    """What a browser would send from the forms in a page's content, left as they are."""

    def __init__(self, html):
        super().__init__()
        self.fields, self.buttons, self._select = {}, {}, None
        self.feed(_main(html))

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        name, value = given.get("name"), given.get("value") or ""
        if tag == "select":
            self._select = name
        elif tag == "option" and ("selected" in given or self._select not in self.fields):
            self.fields[self._select] = [value]
        elif tag == "button" and name:
            self.buttons[name] = value
        elif tag == "input" and given.get("type") == "checkbox":
            if "checked" in given:
                self.fields.setdefault(name, []).append(value or "on")
        elif tag == "input" and "disabled" not in given:
            self.fields.setdefault(name, []).append(value)


def _main(html):
    return html[html.index("<main") : html.index("</main>")]


def text_of(response):
    """The words of a page's content."""
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", _main(response.text))).split())


def link(response, text):
    """Where the first link with this text leads."""
    found = re.search(rf'href="([^"]*)"[^>]*>{re.escape(text)}</a>', _main(response.text))
    assert found, f"no link {text!r} in: {text_of(response)}"
    address = unescape(found[1])
    return response.request["PATH_INFO"] + address if address.startswith("?") else address


def submit(response, button=None, **typed):
    """Fill in a page's form and press a button. The same response can be submitted again."""
    form = _PostedForm(response.text)
    assert button is None or button in form.buttons, text_of(response)
    pressed = {button: form.buttons[button]} if button else {}
    address = response.wsgi_request.get_full_path()
    return response.client.post(address, form.fields | pressed | typed, follow=True)


def quote(client, number, kind, **typed):
    return submit(client.get(url("transact", number, kind)), **typed)


def confirm(quoted):
    return submit(quoted, "token")


def transact(client, number, kind, **typed):
    return confirm(quote(client, number, kind, **typed))


def approve(client, proposal):
    """`proposal` is the page on which its sender ended."""
    return submit(client.get(proposal.request["PATH_INFO"]), "approve")
