"""Groups lines into failure modes, in such a way that every row keeps the ratings on its line."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache

from apps.base.letters import loosely
from apps.base.numbers import show_number
from apps.base.translation import gettext as _
from apps.exchange.reader.body import Body
from apps.exchange.reader.roles import EFFECT_LEVELS, ROW_TEXTS
from apps.exchange.reader.scores import Ratings
from apps.exchange.reader.selection import Selection
from apps.exchange.reader.sheet import NO_PART, UNRATED, Effect, Mode, Part, Row, Score, listed
from apps.scales.factors import FACTORS


def _split(text: str) -> list[str]:
    """The items of a list in one cell, without their bullets or numbers."""
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    return (
        [re.sub(r"^(?:[•·▪*]|[-–](?=\s)|\d{1,2}[.)](?=\s))\s*", "", line) for line in lines]
        if len(lines) > 1
        else [text]
    )


class Builder:
    def __init__(
        self, body: Body, selection: Selection, ratings: Ratings, extras: list[list[str]], split_lines: bool
    ) -> None:
        self.body, self.selection, self.ratings, self.split_lines = body, selection, ratings, split_lines
        self.lines = selection.lines
        columns = sorted(body.columns(*EFFECT_LEVELS), key=lambda column: list(EFFECT_LEVELS).index(column.role))
        self.levels = [EFFECT_LEVELS[column.role] for column in columns] or [""]
        self.effects = list(
            zip(*[body.cells[column.index] for column in columns] or [body.texts("effect")], strict=True)
        )
        self.texts = [body.texts(role) for role in ROW_TEXTS]
        self.extras = extras
        self.doubts: list[tuple[int, str]] = []
        self.scores = [self._scores(factor) for factor in FACTORS]
        # Cells that list a rating for each effect or cause, and so are no fault.
        self.lists: set[tuple[str, int]] = set()

    def _scores(self, factor: str) -> list[Score]:
        experts = sorted(
            (role.partition(":")[2], values)
            for role, values in self.ratings.values.items()
            if role.startswith(f"{factor}:")
        )
        own = self.ratings.of(factor)
        if not experts:
            known = {value: Score(value) for value in set(own)}
            return [known[value] for value in own]
        return [
            Score(value, tuple((name, rating) for name, values in experts if (rating := values[line])))
            for line, value in enumerate(own)
        ]

    def _parts(self) -> Iterator[Part]:
        body = self.body
        names = [body.cells[column.index] for column in (*body.columns("parent"), *body.columns("component"))]
        functions = body.texts("function")
        part_of = cache(lambda function, *path: Part(tuple(filter(None, path)), function))
        section = ""
        for line, *path in zip(range(body.size), *names, strict=True):
            section = self.selection.sections.get(line, section)
            yield part_of(functions[line], "" if section in path else section, *path)

    def _wordings(self, parts: list[Part]) -> dict[int, tuple[str, ...]]:
        """Each line's words as first spelt. What one expert spells in two ways, as mW and MW, stays apart."""
        experts, modes, causes = (self.body.texts(role) for role in ("expert", "failure_mode", "cause"))
        loose = cache(loosely)
        alike: dict[tuple[str, ...], dict[int, tuple[str, ...]]] = defaultdict(dict)
        for line in self.lines:
            words = (*parts[line].path, parts[line].function, modes[line], *self.effects[line], causes[line])
            alike[tuple(map(loose, words))][line] = words
        found = {}
        for group in alike.values():
            spellings = {(experts[line], words) for line, words in group.items()}
            apart, first = len(spellings) > len({expert for expert, _words in spellings}), min(group)
            for line, words in group.items():
                found[line] = words if apart else group[first]
                if words != group[first]:
                    message = (
                        _("Line %(line)d differs from line %(first)d only in spelling, and was kept as another row.")
                        if apart
                        else _(
                            "Line %(line)d differs from line %(first)d only in spelling, and was read as the same row."
                        )
                    )
                    numbers = {"line": self.body.start + line + 1, "first": self.body.start + first + 1}
                    self.doubts.append((line, message % numbers))
        return found

    def _join_experts(self, parts: list[Part]) -> None:
        """Lines that say the same become one row. An expert's second such line is another row."""
        experts, wordings = self.body.texts("expert"), self._wordings(parts)
        seen: Counter[tuple[object, ...]] = Counter()
        rows: dict[tuple[object, ...], list[int]] = defaultdict(list)
        for line in self.lines:
            words = wordings[line]
            seen[experts[line], words] += 1
            rows[seen[experts[line], words], words].append(line)
        everyone = len({experts[line] for line in self.lines})
        for (repeat_number, _words), lines in rows.items():
            if repeat_number != 1 and len(lines) < everyone:
                message = _(
                    "Line %(line)d: %(expert)s has already rated a row with these words, so this is a second row."
                )
                self.doubts.append(
                    (lines[0], message % {"line": self.body.start + lines[0] + 1, "expert": experts[lines[0]]})
                )
        for first, *others in rows.values():
            for cells in (*self.texts, *self.extras):
                if others and any(cells[line] != cells[first] for line in others):
                    cells[first] = "\n".join(dict.fromkeys(filter(None, (cells[line] for line in (first, *others)))))
            for scores in self.scores:
                given = {experts[line]: value for line in (first, *others) if (value := scores[line].value)}
                scores[first] = Score(given.pop("", None), tuple(sorted(given.items())))
        self.lines = [lines[0] for lines in rows.values()]

    def _listed(self, factor: str, line: int, count: int) -> list[Score]:
        if values := self.ratings.listed(factor, line, count):
            self.lists.add((factor, line))
            return [Score(value) for value in values]
        return [self.scores[FACTORS.index(factor)][line]] * count

    def _effects_of(self, line: int) -> list[tuple[str, Score, str]]:
        """Of effects at several levels, the furthest carries the severity."""
        filled = [(text, level) for text, level in zip(self.effects[line], self.levels, strict=True) if text] or [
            ("", "")
        ]
        found = []
        for text, level in filled:
            items = _split(text)
            carries = level == filled[-1][1]
            if not (self.split_lines or (carries and self.ratings.listed("severity", line, len(items)))):
                items = [text]
            scores = self._listed("severity", line, len(items)) if carries else [UNRATED] * len(items)
            found += [(item, score, level) for item, score in zip(items, scores, strict=True)]
        return list(dict.fromkeys(found))

    def modes(self) -> list[Mode]:
        body = self.body
        parts = list(self._parts())
        if body.header.index_of("expert") is not None:
            self._join_experts(parts)
        names, causes, upper_functions, lower, lower_functions = map(
            body.texts, ("failure_mode", "cause", "effect_function", "cause_component", "cause_function")
        )
        texts = list(zip(*self.texts, strict=True))
        extras = list(zip(*self.extras, strict=True)) or [()] * body.size
        severities, occurrences, detections = self.scores
        one_column = len(self.levels) == 1

        modes: list[Mode] = []
        mode = Mode(NO_PART, "")
        shared: dict[tuple[str, Score, str], Effect] = {}
        for line in self.lines:
            part, text, number = parts[line], self.effects[line][0], body.start + line + 1
            if not (mode.text and mode.text == names[line] and mode.part == part):
                mode, shared = Mode(part, names[line]), {}
                modes.append(mode)
            simple = one_column and "\n" not in text
            effects = []
            for key in [(text, severities[line], text and self.levels[0])] if simple else self._effects_of(line):
                effect = shared.get(key) if key[0] else None
                if effect is None:
                    upper = Part(part.path[:-1], upper_functions[line]) if upper_functions[line] else NO_PART
                    effect = shared[key] = Effect(key[0], key[1], key[2], upper)
                    mode.effects.append(effect)
                effects.append(effect)
            below = NO_PART
            if lower[line] or lower_functions[line]:
                below = Part((*part.path, lower[line]) if lower[line] else part.path, lower_functions[line])
            if "\n" in causes[line] and (
                self.split_lines or self.ratings.listed("occurrence", line, len(_split(causes[line])))
            ):
                items = _split(causes[line])
                each = zip(
                    items,
                    self._listed("occurrence", line, len(items)),
                    self._listed("detection", line, len(items)),
                    strict=True,
                )
                mode.rows += [
                    Row(cause, effects, o, d, texts[line], extras[line], below, number) for cause, o, d in each
                ]
            else:
                mode.rows.append(
                    Row(
                        causes[line],
                        effects,
                        occurrences[line],
                        detections[line],
                        texts[line],
                        extras[line],
                        below,
                        number,
                    )
                )
        return modes

    def severity_clashes(self) -> list[tuple[int, str]]:
        index = self.ratings.columns.get("severity")
        first: dict[tuple[str, ...], dict[float, int]] = defaultdict(dict)
        for line in self.lines:
            if value := self.scores[0][line].value:
                first[self.effects[line]].setdefault(value, line)
        found = []
        for effect, lines in first.items():
            if len(lines) > 1 and any(effect) and index is not None:
                cells = [f"{self.body.name(line, index)} ({show_number(value)})" for value, line in lines.items()]
                message = _("The effect “%(effect)s” has different severities: %(cells)s. Each row keeps its own.")
                words = " / ".join(filter(None, effect)).replace("\n", " / ")[:60]
                found.append((min(lines.values()), message % {"effect": words, "cells": listed(cells)}))
        return found
