"""Finds the header line, and what each column holds."""

import re
import unicodedata
from dataclasses import dataclass, field

from apps.base.translation import gettext as _
from apps.exchange.reader.files import Grid, cell_name
from apps.scales.factors import FACTORS

_LABELS = {
    "expert": "expert, rater, especialista, avaliador",
    "component": "component, item, part, process step, componente, etapa do processo",
    "function": "function, funcao",
    "failure_mode": "failure mode, mode, modo de falha, modo de falha potencial, modo potencial de falha",
    "effect": "effect, failure effect, efeito, efeito da falha, efeito potencial de falha",
    "cause": "cause, failure cause, causa, causa da falha, causa potencial de falha",
    "prevention_control": "prevention control, prevention, controle de prevencao",
    "detection_control": "detection control, current control, control, controle de deteccao, controles atuais",
    "special_class": "class, classification, classe",
    "remarks": "remark, observacoes",
    "severity": "s, sev, severity, severidade, g, gravidade",
    "occurrence": "o, occ, occurrence, ocorrencia",
    "detection": "d, det, detection, deteccao",
    "rpn": "rpn, npr",
}


def _plain(label: object) -> str:
    letters = unicodedata.normalize("NFKD", re.sub(r"\(.*?\)", "", str(label))).encode("ascii", "ignore").decode()
    words = [word for word in re.findall(r"[a-z0-9']+", letters.lower()) if word != "potential"]
    return "".join(word if len(word) == 1 else word.removesuffix("s") for word in words)


_ROLES = {_plain(label): role for role, labels in _LABELS.items() for label in labels.split(", ")}


@dataclass
class Header:
    row: int
    columns: dict[str, int] = field(default_factory=dict)
    extras: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def rated(self) -> bool:
        return any(factor in self.columns for factor in FACTORS)


def find_header(grid: Grid) -> Header | None:
    for number, cells in enumerate(grid.rows[:50]):
        roles = [_ROLES.get(_plain(cell)) for cell in cells]
        if len(set(roles) - {None}) >= 2 and {"failure_mode", "cause"} & set(roles):
            return _header(grid, number, roles)
    return None


def _header(grid: Grid, number: int, roles: list[str | None]) -> Header:
    header = Header(number)
    for column, role in enumerate(roles):
        label, cell = " ".join(str(grid.rows[number][column]).split()), cell_name(number, column)
        if role and role not in header.columns:
            header.columns[role] = column
        elif label or any(row[column] != "" for row in grid.rows[number:] if column < len(row)):
            header.extras[label if label and label not in header.extras else f"{label} ({cell})".strip()] = column
    if header.extras:
        header.warnings.append(_("Kept as extra columns: %(names)s.") % {"names": ", ".join(header.extras)})
    return header
