import re

import pytest

from tests.processes import ROOT

TEMPLATES = sorted((ROOT / "templates").rglob("*.*"))
SCRIPTS = sorted((ROOT / "static" / "src").rglob("*.ts"))


def unmarked_in_template(text):
    text = re.sub(r"{% blocktranslate.*?{% endblocktranslate %}|<(script|pre)\b.*?</\1>", "", text, flags=re.S)
    text = re.sub(r"{% block (?:\w+_class|tone|size) %}.*?{% endblock %}", "", text)
    text = re.sub(r"{%.*?%}|{{.*?}}|Quorum FMEA", "", text)
    spoken = re.findall(r'\b(?:title|aria-label|placeholder|alt)="([^"]*)"', text)
    return re.findall(r"[A-Za-z]+", " ".join([*spoken, re.sub(r"<[^>]*>", " ", text)]))


def test_the_check_sees_unmarked_words():
    assert unmarked_in_template('<a title="Open" href="x">{% translate "Yes" %} now</a>') == ["Open", "now"]


@pytest.mark.parametrize("path", TEMPLATES, ids=lambda path: path.name)
def test_every_word_in_a_template_is_marked_for_translation(path):
    assert unmarked_in_template(path.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize("path", SCRIPTS, ids=lambda path: path.name)
def test_every_sentence_in_a_script_is_marked_for_translation(path):
    code = re.sub(r'gettext\(\s*"[^"]*"(,\s*"[^"]*")?|//.*|/\*.*|new Error\(.*', "", path.read_text(encoding="utf-8"))
    assert re.findall(r'["`][A-Z][a-z]+ [a-z][^"`]*', code) == []
