# SPDX-License-Identifier: GPL-2.0
"""A grouped, horizontal bar chart."""

from collections.abc import Mapping
from html import escape

COLOURS = ("#0b6fb8", "#9aa3ab", "#e08a1e", "#2f9469", "#a05ab5")
MARGIN, BAR, GAP, PLOT, VALUE_ROOM = 16, 18, 12, 420, 80
LETTER = 7  # A generous width for one, since the reader's font is not known.


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _text(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}"{attributes}>{escape(text)}</text>'


def _box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return f'<rect x="{x:.0f}" y="{y:.0f}" width="{width:.1f}" height="{height}" fill="{colour}"/>'


def bar_chart(title: str, groups: Mapping[str, Mapping[str, float]]) -> str:
    """Bars start at zero and share one scale; a series has one colour throughout."""
    series = dict.fromkeys(name for bars in groups.values() for name in bars)
    colours = {name: COLOURS[i % len(COLOURS)] for i, name in enumerate(series)}
    longest = max(value for bars in groups.values() for value in bars.values()) or 1
    left = 2 * MARGIN + LETTER * max(map(len, groups))
    parts = [_text(MARGIN, 26, title, ' font-size="15" font-weight="bold"')]

    x = MARGIN
    for name, colour in colours.items():
        parts += [_box(x, 40, 12, 12, colour), _text(x + 17, 50, name)]
        x += 36 + LETTER * len(name)

    y = 68
    for label, bars in groups.items():
        parts.append(_text(left - 8, y + BAR * len(bars) / 2 + 3, label, ' text-anchor="end"'))
        for name, value in bars.items():
            length = PLOT * max(value, 0) / longest
            parts += [_box(left, y, length, BAR - 2, colours[name]),
                      _text(left + length + 6, y + 12, number(value))]
            y += BAR
        y += GAP

    width = max(left + PLOT + VALUE_ROOM, x, 2 * MARGIN + (LETTER + 2) * len(title))
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{y}" '
        'font-family="sans-serif" font-size="12" fill="#1f2328">',
        _box(0, 0, width, y, "#ffffff"), *parts, "</svg>\n"])
