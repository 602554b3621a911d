"""Puts the data, the style and the scripts into one file.

Users' text reaches the page only as JSON, and the scripts only ever make text nodes of it. Behind
that, the page's policy lets nothing load, and no script run but its own.
"""

from __future__ import annotations

import base64
import hashlib
import html
import json
from collections.abc import Mapping
from importlib import resources
from string import Template
from typing import Final

from tinsmith.explorer.texts import visible

_SCRIPTS: Final = ("syntax.js", "layout.js", "pane.js", "graph.js", "main.js")


def render(title: str, subtitle: str, data: Mapping[str, object]) -> str:
    style = _asset("page.css")
    script = '"use strict";\n' + "\n".join([_asset(name) for name in _SCRIPTS])
    page = Template(_asset("page.html")).substitute(
        policy=f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}",
        title=html.escape(visible(title)),
        subtitle=html.escape(subtitle),
        style=style,
        script=script,
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )
    return page.encode("ascii", "xmlcharrefreplace").decode()


def framed(page: str) -> str:
    """Wrap a page for a notebook, so that neither can reach the other's styles or scripts."""
    return (
        '<iframe title="tinsmith explore" sandbox="allow-scripts" width="100%" height="760" '
        f'style="border: 1px solid #8884; border-radius: 8px" srcdoc="{html.escape(page)}">'
        "</iframe>"
    )


def _asset(name: str) -> str:
    """Assets are ASCII, and so is the page: it reads the same however it is saved."""
    return (resources.files("tinsmith.explorer") / "assets" / name).read_text("ascii")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
