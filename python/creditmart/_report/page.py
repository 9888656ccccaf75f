"""A report as one HTML file."""

from collections.abc import Sequence
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from creditmart._formats import shortened
from creditmart._report.blocks import Section

_MOST_BYTES = 4_500_000


def page(title: str, subtitle: str, notices: Sequence[str], sections: Sequence[Section]) -> bytes:
    jinja = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    jinja.filters |= {"shortened": shortened, "kind": lambda block: type(block).__name__}
    template, style = (files(__package__).joinpath(name).read_text("utf-8") for name in ("page.html", "page.css"))
    given = {"title": title, "subtitle": subtitle, "notices": notices, "sections": sections, "style": style}
    # Rows and charts are capped, so only very long names can make it too large.
    for longest in (600, 100, 30):
        text = jinja.from_string(template).render(given, longest=longest).encode()
        if len(text) < _MOST_BYTES:
            break
    return text
