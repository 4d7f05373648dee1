"""Makes sure that a chart's text can be drawn, whatever its script and the user's settings."""

from functools import cache

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.text import Text

OWN_FONT = "DejaVu Sans"  # comes with matplotlib, and has Greek, Cyrillic, ≤ and ≥


def make_drawable(drawing: Artist) -> None:
    """Keeps all its text from LaTeX, and adds installed fonts for any characters that need them."""
    texts = drawing.findobj(Text)
    fallbacks = _fallbacks(frozenset("".join(text.get_text() for text in texts)))
    for text in texts:
        text.set_usetex(False)
        text.set_parse_math(True)  # or the backslash that `style.literal` puts before $ would show
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *fallbacks])))


@cache
def _fallbacks(characters: frozenset[str]) -> list[str]:
    """Lists our own font, and then others until each character is in one or none is left."""
    missing = {c for c in characters if not c.isascii()}
    missing -= _found_in(font_manager.findfont(OWN_FONT), missing)
    families = [OWN_FONT]
    for font in sorted(font_manager.fontManager.ttflist, key=_plain_fonts_first):
        if not missing:
            break
        # A "last resort" font has a box for every character.
        if "Last Resort" not in font.name and (found := _found_in(font.fname, missing)):
            families.append(font.name)
            missing -= found
    return families


def _plain_fonts_first(font: font_manager.FontEntry) -> tuple[bool, bool, str]:
    return font.style != "normal", "Sans" not in font.name, font.name


def _found_in(file: str, characters: set[str]) -> set[str]:
    try:
        font = font_manager.get_font(file)
    except (OSError, RuntimeError):  # removed or damaged since matplotlib listed it
        return set()
    return {character for character in characters if font.get_char_index(ord(character))}
