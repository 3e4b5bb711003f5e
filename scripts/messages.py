"""Finds the texts that are to be translated, and brings the catalogues up to date. It needs no GNU gettext.

python -m scripts.messages
"""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "fmea_site" / "locale" / "pt_BR" / "LC_MESSAGES"
# A context, and a text or its singular and plural.
Key = tuple[str | None, str | tuple[str, str]]

_NAME = r"(?:_|n?p?gettext(?:_lazy|_noop)?)"
_STRING = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_CALL = re.compile(rf"\b({_NAME})\(\s*((?:{_STRING}\s*,?\s*)+)")


def _key(function: str, texts: list[str]) -> Key:
    context = texts.pop(0) if "pgettext" in function else None
    return context, (texts[0], texts[1]) if function.startswith("n") else texts[0]


def _in_python(source: str) -> Iterator[Key]:
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda each: (each.lineno, each.col_offset)):
        name = ast.unparse(call.func).rpartition(".")[2] if isinstance(call.func, ast.Name | ast.Attribute) else ""
        texts = [each.value for each in call.args if isinstance(each, ast.Constant) and isinstance(each.value, str)]
        if texts and re.fullmatch(_NAME, name):
            yield _key(name, texts)


def _in_text(source: str) -> Iterator[Key]:
    for name, arguments in _CALL.findall(source):
        yield _key(name, list(map(ast.literal_eval, re.findall(_STRING, arguments))))


def _files(folder: str, pattern: str) -> Iterator[str]:
    return (
        path.read_text(encoding="utf-8")
        for path in sorted((ROOT / folder).rglob(pattern))
        if "migrations" not in path.parts
    )


def wanted() -> dict[str, list[Key]]:
    """By catalogue, in the order of the sources."""
    server = [
        key for folder in ("apps", "fmea_site") for source in _files(folder, "*.py") for key in _in_python(source)
    ]
    server += [key for source in _files("templates", "*.*") for key in _in_text(templatize(source))]
    browser = [key for source in _files("static/src", "*.ts") for key in _in_text(source)]
    return {"django": list(dict.fromkeys(server)), "djangojs": list(dict.fromkeys(browser))}


def catalogue(domain: str) -> Catalog:
    with (FOLDER / f"{domain}.po").open("rb") as file:
        return read_po(file, abort_invalid=True)


def update() -> None:
    for domain, keys in wanted().items():
        found = catalogue(domain)
        known = {(message.context, message.id): message.string for message in found}
        for context, text in [key for key in known if key[1]]:
            found.delete(text, context)
        for context, text in keys:
            found.add(text, known.get((context, text)), context=context)
        with (FOLDER / f"{domain}.po").open("wb") as file:
            write_po(file, found, width=120)
        print(f"{domain}.po: {sum(key not in known for key in keys)} new texts")


if __name__ == "__main__":
    update()
