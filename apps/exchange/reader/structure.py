"""Groups lines into failure modes, in such a way that every row keeps the ratings on its line."""

from collections import Counter
from collections.abc import Iterator

from apps.exchange.reader.lines import Line
from apps.exchange.reader.sheet import Effect, Mode, Row, Score

_IDENTITY = ("component", "function", "failure_mode", "effect", "cause")


def _scored(lines: list[Line]) -> Iterator[tuple[Line, list[Score]]]:
    """With an expert column, the lines that say the same become one row. An expert's second such line is another."""
    if "expert" not in lines[0].texts:
        yield from ((line, [Score(value) for value in line.ratings]) for line in lines)
        return
    seen: Counter[tuple[str, ...]] = Counter()
    rows: dict[tuple[object, ...], dict[str, Line]] = {}
    for line in lines:
        expert, words = line.texts.pop("expert"), tuple(line.texts.get(name, "") for name in _IDENTITY)
        seen[expert, *words] += 1
        rows.setdefault((seen[expert, *words], *words), {})[expert] = line
    for by_expert in rows.values():
        first, *others = by_expert.values()
        for other in others:
            for kept, more in ((first.texts, other.texts), (first.extra, other.extra)):
                for name, text in more.items():
                    if text not in kept.get(name, ""):
                        kept[name] = f"{kept.get(name, '')}\n{text}".strip()
        given = [{name: value for name, line in by_expert.items() if (value := line.ratings[k])} for k in range(3)]
        yield first, [Score(values.pop("", None), tuple(sorted(values.items()))) for values in given]


def build_modes(lines: list[Line], *, split_lines: bool) -> list[Mode]:
    def parts(text: str) -> list[str]:
        return [part.strip() for part in text.split("\n") if part.strip()] if split_lines and text else [text]

    modes: list[Mode] = []
    shared: dict[tuple[str, Score], Effect] = {}
    for line, (severity, occurrence, detection) in _scored(lines):
        component, function, text, effect, cause = (line.texts.pop(name, "") for name in _IDENTITY)
        if not (
            modes and text and (modes[-1].component, modes[-1].function, modes[-1].text) == (component, function, text)
        ):
            modes.append(Mode(component, function, text))
            shared = {}
        effects = []
        for words in dict.fromkeys(parts(effect)):
            if not words or (words, severity) not in shared:
                shared[words, severity] = Effect(words, severity)
                modes[-1].effects.append(shared[words, severity])
            effects.append(shared[words, severity])
        modes[-1].rows += [Row(words, effects, occurrence, detection, line.texts, line.extra) for words in parts(cause)]
    return modes
