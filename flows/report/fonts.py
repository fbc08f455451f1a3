"""Which font to install for the characters that no font has."""

import unicodedata
from collections.abc import Collection

_MOST_SHOWN = 10
# The first word of a character's name in Unicode is its script. These have a Noto font of that name.
_SCRIPTS = """
    Arabic Armenian Bengali Devanagari Ethiopic Georgian Gujarati Gurmukhi Hebrew Kannada Khmer Lao Malayalam
    Myanmar Oriya Sinhala Tamil Telugu Thaana Thai
""".split()  # noqa: SIM905


def font_advice(characters: Collection[str]) -> str:
    listed = " ".join(sorted(characters)[:_MOST_SHOWN])
    problem = f"No installed font has {listed}, so the PDF shows boxes."
    scripts = sorted({_script(each) for each in characters}.intersection(_SCRIPTS))
    if not scripts:
        return f"{problem} Install a font that has them, such as one of the Noto fonts, and run again."
    fonts = " and ".join(f'the font "Noto Sans {script}"' for script in scripts)
    return f"{problem} Install {fonts}, and run again. On Debian or Ubuntu: sudo apt install fonts-noto-core"


def _script(character: str) -> str:
    return unicodedata.name(character, "").partition(" ")[0].title()
