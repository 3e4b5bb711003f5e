import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from apps.reliability.solver.expressions import TIME, Expression
from apps.reliability.solver.mef.reading import FLAVOURS, MISSION
from apps.reliability.solver.tree import Node, Tree

_FLAVOUR_OF = {kind: flavour for flavour, kind in FLAVOURS.items()}
# Of nested formulas, which readers follow by recursion.
_DEEPEST = 50
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def _identifier(name: str) -> str:
    """The format's names have letters, digits, underscores and single hyphens between them."""
    plain = re.sub(r"-+", "-", re.sub(r"[^A-Za-z0-9_-]", "_", name)).strip("-")
    return plain if re.match(r"[A-Za-z_]", plain) else f"_{plain}"


def _identifiers(names: list[str]) -> dict[str, str]:
    found = {name: name for name in names if _identifier(name) == name}
    taken = set(found)
    for name in (name for name in names if name not in found):
        candidate = _identifier(name)
        while candidate in taken:
            candidate += "_"
        taken.add(found.setdefault(name, candidate))
    return found


def _expression(parent: Element, expression: Expression) -> None:
    if not isinstance(expression, list):
        SubElement(parent, "float", value=repr(expression))
        return
    name, *arguments = expression
    element = SubElement(parent, name)
    # Of these two, all arguments but one go in pairs.
    first, last = {"switch": (0, len(arguments) - 1), "histogram": (1, len(arguments))}.get(name, (0, 0))
    holder = element
    for place, each in enumerate(arguments):
        if not first <= place < last:
            holder = element
        elif (place - first) % 2 == 0:
            holder = SubElement(element, "case" if name == "switch" else "bin")
        _expression(holder, each)


def _define(parent: Element, tag: str, name: str, label: str, kind: str = "") -> Element:
    element = SubElement(parent, f"define-{tag}", name=name)
    if words := " ".join(_NOT_XML.sub(" ", label).split()):
        SubElement(element, "label").text = words
    if kind in _FLAVOUR_OF:
        SubElement(SubElement(element, "attributes"), "attribute", name="flavor", value=_FLAVOUR_OF[kind])
    return element


def _tag(node: Node) -> str:
    return "gate" if node.is_gate else "house-event" if node.kind == "house" else "basic-event"


def _formula(gate: Element, node: Node, inputs: list[tuple[str, str]]) -> None:
    """In the plainest form, since other tools refuse an AND of one input, 2 of 2, or an XOR of three."""
    kind = "and" if node.kind in _FLAVOUR_OF else node.kind
    if kind == "atleast" and node.k in (1, len(inputs)):
        kind = "or" if node.k == 1 else "and"
    if node.kind in ("and", "or", "inhibit"):
        inputs = list(dict.fromkeys(inputs))
    if len(inputs) > 1 or kind == "not":
        gate = SubElement(gate, kind, {"min": str(node.k)} if kind == "atleast" else {})
    for place, (tag, name) in enumerate(inputs):
        if kind == "xor" and 0 < place < min(len(inputs) - 1, _DEEPEST):
            gate = SubElement(gate, kind)
        SubElement(gate, tag, name=name)


def write_mef(tree: Tree, title: str, hours: float) -> bytes:
    order = tree.in_use()[::-1]
    names, root = _identifiers(order), Element("opsa-mef")
    SubElement(SubElement(root, "attributes"), "attribute", name=MISSION, value=f"{hours:.15g}")
    gates, events = _define(root, "fault-tree", _identifier(title), title), SubElement(root, "model-data")
    for name in order:
        node = tree.nodes[name]
        element = _define(gates if node.is_gate else events, _tag(node), names[name], node.label, node.kind)
        if node.is_gate:
            _formula(element, node, [(_tag(tree.nodes[each]), names[each]) for each in node.inputs])
        elif node.kind == "house":
            SubElement(element, "constant", value=str(node.on).lower())
        elif node.rate is not None:
            _expression(element, ["exponential", node.rate, [TIME]])
        elif (value := node.probability if node.expression is None else node.expression) is not None:
            _expression(element, value)
    indent(root)
    return tostring(root, "utf-8", xml_declaration=True) + b"\n"
