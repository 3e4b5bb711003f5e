import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from apps.base.errors import RefusedError
from apps.base.sizes import check_size
from apps.base.translation import gettext as _
from apps.reliability.solver.expressions import DEVIATES, OPERATIONS, TIME, Expression, evaluate
from apps.reliability.solver.tree import USUAL_MISSION, Node, Tree, below

# Of one expression that depends on time, with its parameters written out.
MOST_TERMS = 200
_DEFINED = {"define-gate": "gate", "define-basic-event": "basic-event", "define-house-event": "house-event"}
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_NOTES = ("label", "attributes")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# The format has no such gates and events, so they are ordinary ones with an attribute "flavor".
FLAVOURS = {
    "inhibit": "inhibit",
    "priority-and": "priority-and",
    "undeveloped": "undeveloped",
    "conditional": "conditioning",
}
# Nor has it a place for this, which is an attribute of the model.
MISSION = "mission-time"


@dataclass
class Model:
    tree: Tree
    title: str
    warnings: list[str]
    mission_time: float


@dataclass(frozen=True)
class _Definition:
    name: str
    element: Element
    scope: tuple[str, ...]

    @property
    def body(self) -> Element | None:
        found = _parts(self.element)
        if len(found) > 1:
            raise _refusal(_("“%(name)s” has more than one formula or value."), name=self.name)
        return found[0] if found else None

    @property
    def flavour(self) -> str:
        found = self.element.find("attributes/attribute[@name='flavor']")
        return FLAVOURS.get("" if found is None else found.get("value", ""), "")


def _refusal(message: str, **values: object) -> RefusedError:
    return RefusedError("file", message % {name: str(value)[:120] for name, value in values.items()})


def _unsupported(element: Element, where: str) -> RefusedError:
    return _refusal(_("<%(tag)s>, in “%(where)s”, is not supported."), tag=element.tag, where=where)


def _parts(element: Element) -> list[Element]:
    return [each for each in element if each.tag not in _NOTES]


def _label(element: Element) -> str:
    return " ".join((element.findtext("label") or "").split())


def _name(element: Element) -> str:
    if not (name := element.get("name", "").strip()):
        raise _refusal(_("A <%(tag)s> has no name."), tag=element.tag)
    return name


def _truth(element: Element, where: str) -> bool:
    if (value := element.get("value", "").strip()) not in ("true", "false", "1", "0"):
        raise _refusal(_("In “%(where)s”, “%(value)s” is neither true nor false."), where=where, value=value)
    return value in ("true", "1")


@dataclass
class _Names:
    """A public name is known everywhere. A private one is known in its container, and elsewhere by its path."""

    by_name: dict[str, _Definition] = field(default_factory=dict)
    by_path: dict[str, _Definition] = field(default_factory=dict)

    def add(self, element: Element, scope: tuple[str, ...], *, private: bool) -> None:
        path = ".".join([*scope, _name(element)])
        found = _Definition(path if private else _name(element), element, scope)
        if found.name in self.by_name or path in self.by_path:
            raise _refusal(_("“%(name)s” is defined twice."), name=found.name)
        self.by_name[found.name] = self.by_path[path] = found

    def find(self, reference: Element, user: _Definition) -> _Definition:
        name = _name(reference)
        paths = (".".join([*user.scope[:depth], name]) for depth in range(len(user.scope), -1, -1))
        found = next((self.by_path[path] for path in paths if path in self.by_path), None) or self.by_name.get(name)
        if found is None:
            raise _refusal(
                _("“%(user)s” refers to “%(name)s”, which is not defined in this file."), user=user.name, name=name
            )
        return found


class _Reader:
    def __init__(self, root: Element) -> None:
        self.events, self.parameters = _Names(), _Names()
        self.nodes: dict[str, Node] = {}
        self.values: dict[str, Expression | None] = {}
        self.deviates: dict[str, None] = {}
        self.units: dict[str, None] = {}
        self._gather(root, (), private=False)
        for each in self.events.by_name.values():
            self.nodes[each.name] = self._node(each)

    def _gather(self, container: Element, scope: tuple[str, ...], *, private: bool) -> None:
        for element in _parts(container):
            own = element.get("role", "private" if private else "public").strip() == "private"
            if element.tag in _CONTAINERS:
                self._gather(element, scope if element.tag == "model-data" else (*scope, _name(element)), private=own)
            elif element.tag in _DEFINED or element.tag == "define-parameter":
                (self.events if element.tag in _DEFINED else self.parameters).add(element, scope, private=own)
            else:
                raise _unsupported(element, ".".join(scope) or container.tag)

    def _node(self, definition: _Definition) -> Node:
        kind, body, label = _DEFINED[definition.element.tag], definition.body, _label(definition.element)
        if kind == "house-event":
            if body is not None and body.tag not in ("constant", "bool"):
                raise _unsupported(body, definition.name)
            return Node("house", label, on=body is not None and _truth(body, definition.name))
        if kind == "gate":
            if body is None:
                raise _refusal(_("The gate “%(name)s” has no inputs."), name=definition.name)
            node = self._gate(body, definition)
            node.label = label
            if body.tag == "and" and definition.flavour in ("inhibit", "priority-and"):
                node.kind = definition.flavour
            return node
        node = Node(definition.flavour if definition.flavour in ("undeveloped", "conditioning") else "basic", label)
        value = None if body is None else self._expression(body, definition)
        if not isinstance(value, list):
            node.probability = value
        elif value[0] == "exponential" and isinstance(value[1], float) and value[2] == [TIME]:
            node.rate = value[1]
        else:
            node.expression = value
        return node

    def _unnamed(self, node: Node, owner: _Definition) -> str:
        number = len(self.nodes)
        while (name := f"{owner.name}-{number}") in self.nodes or name in self.events.by_name:
            number += 1
        self.nodes[name] = node
        return name

    def _input(self, element: Element, owner: _Definition) -> str:
        if element.tag in ("constant", "bool"):
            return self._unnamed(Node("house", on=_truth(element, owner.name)), owner)
        if element.tag != "event" and element.tag not in _DEFINED.values():
            return self._unnamed(self._gate(element, owner), owner)
        found = self.events.find(element, owner)
        said = element.get("type", element.tag)
        if said not in ("event", _DEFINED[found.element.tag]):
            message = _("“%(user)s” refers to “%(name)s” as a %(said)s, which it is not.")
            raise _refusal(message, user=owner.name, name=found.name, said=said)
        return found.name

    def _count(self, formula: Element, name: str, owner: _Definition) -> int:
        if not re.fullmatch(r"\s*\d{1,9}\s*", text := formula.get(name, ""), re.ASCII):
            message = _("In “%(where)s”, <%(tag)s> needs a whole number as its “%(name)s”.")
            raise _refusal(message, where=owner.name, tag=formula.tag, name=name)
        return int(text)

    def _gate(self, formula: Element, owner: _Definition) -> Node:
        def negated(node: Node) -> Node:
            return Node("not", inputs=[self._unnamed(node, owner)])

        tag = formula.tag
        if tag in ("event", "constant", "bool", *_DEFINED.values()):
            return Node("or", inputs=[self._input(formula, owner)])
        if tag not in ("and", "or", "not", "xor", "atleast", "nand", "nor", "iff", "imply", "cardinality"):
            raise _unsupported(formula, owner.name)
        inputs = [self._input(each, owner) for each in _parts(formula)]
        if tag in ("nand", "nor"):
            return negated(Node(tag[1:], inputs=inputs))
        if tag == "iff":
            return Node("xor", inputs=inputs) if len(inputs) % 2 else negated(Node("xor", inputs=inputs))
        if tag == "imply":
            if len(inputs) != 2:
                raise _refusal(
                    _("In “%(where)s”, <%(tag)s> has the wrong number of arguments."), where=owner.name, tag=tag
                )
            return Node("or", inputs=[self._unnamed(Node("not", inputs=inputs[:1]), owner), inputs[1]])
        if tag == "cardinality":
            least, most = (self._count(formula, name, owner) for name in ("min", "max"))
            limits = [Node("atleast", inputs=inputs, k=least) if least else Node("house", on=True)]
            limits += [negated(Node("atleast", inputs=inputs, k=most + 1))] if most < len(inputs) else []
            return Node("and", inputs=[self._unnamed(each, owner) for each in limits])
        return Node(tag, inputs=inputs, k=self._count(formula, "min", owner) if tag == "atleast" else None)

    def _parameter(self, definition: _Definition) -> Expression:
        if definition.name not in self.values:
            self.values[definition.name] = None
            if (body := definition.body) is None:
                raise _refusal(_("The parameter “%(name)s” has no value."), name=definition.name)
            self.values[definition.name] = self._expression(body, definition)
            if definition.element.get("unit") in ("years", "years-1", "fit"):
                self.units[definition.name] = None
        if (value := self.values[definition.name]) is None:
            raise _refusal(_("The parameter “%(name)s” is defined by itself, in a cycle."), name=definition.name)
        return value

    def _expression(self, element: Element, owner: _Definition) -> Expression:
        """What does not depend on time is worked out at once."""
        tag = element.tag
        if tag in ("float", "int"):
            if not _NUMBER.fullmatch(text := element.get("value", "").strip()) or not math.isfinite(float(text)):
                raise _refusal(_("In “%(where)s”, “%(value)s” is not a number."), where=owner.name, value=text)
            return float(text)
        if tag in ("bool", "constant"):
            return float(_truth(element, owner.name))
        if tag == "parameter":
            return self._parameter(self.parameters.find(element, owner))
        if tag == TIME:
            self.units |= {owner.name: None} if element.get("unit", "hours") != "hours" else {}
            return [TIME]
        if tag not in OPERATIONS:
            raise _unsupported(element, owner.name)
        parts = [each for part in element for each in (part if part.tag in ("bin", "case") else [part])]
        if not OPERATIONS[tag][1] <= len(parts) <= OPERATIONS[tag][2] or (
            tag in ("switch", "histogram") and not len(parts) % 2
        ):
            message = _("<%(tag)s> with %(count)s arguments, in “%(where)s”, is not supported.")
            raise _refusal(message, tag=tag, count=len(parts), where=owner.name)
        self.deviates |= {owner.name: None} if tag in DEVIATES else {}
        found = [tag, *(self._expression(each, owner) for each in parts)]
        if not any(isinstance(each, list) for each in found):
            return evaluate(found, 0)
        if sum(1 for _term in _terms(found)) > MOST_TERMS:
            raise _refusal(_("The expression of “%(name)s” has over %(most)s terms."), name=owner.name, most=MOST_TERMS)
        return found


def _terms(expression: Expression) -> Iterator[Expression]:
    yield expression
    for each in expression[1:] if isinstance(expression, list) else ():
        yield from _terms(each)


def _parse(data: bytes) -> Element:
    check_size(len(data))
    try:
        root = fromstring(data.lstrip(b" \t\r\n"))
    except DefusedXmlException:
        raise RefusedError("file", _("The file declares XML entities, which are not supported.")) from None
    except (ParseError, ValueError, LookupError) as error:
        raise _refusal(_("The file is not well-formed XML: %(why)s."), why=error) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "opsa-mef":
        raise _refusal(_("This is no Open-PSA file: it starts with <%(tag)s>, not <opsa-mef>."), tag=root.tag)
    return root


def _some(names: list[str]) -> str:
    return ", ".join(names[:5]) + (", …" if names[5:] else "")


def _choose_top(nodes: dict[str, Node], wanted: str | None, warnings: list[str]) -> str:
    inputs = {name: node.inputs for name, node in nodes.items()}
    below(inputs, inputs)
    used = {each for names in inputs.values() for each in names}
    tops = [name for name, node in nodes.items() if node.is_gate and name not in used]
    tops = tops or [name for name in nodes if len(nodes) == 1]
    if wanted:
        if wanted not in nodes:
            raise RefusedError(
                "top",
                _("The file has no gate “%(name)s”. Its tops are: %(names)s.") % {"name": wanted, "names": _some(tops)},
            )
        return wanted
    if not tops:
        raise RefusedError("file", _("The file defines no gate."))
    top = max(tops[:100], key=lambda name: len(below(inputs, [name])))
    if tops[1:]:
        message = _("The file has several top gates, and the largest, “%(top)s”, was taken. The others are: %(names)s.")
        warnings.append(message % {"top": top, "names": _some([name for name in tops if name != top])})
    return top


def _mission_time(root: Element) -> float:
    found = root.find(f"attributes/attribute[@name='{MISSION}']")
    if found is None:
        return USUAL_MISSION
    if not _NUMBER.fullmatch(text := found.get("value", "").strip()):
        raise _refusal(_("In “%(where)s”, “%(value)s” is not a number."), where=MISSION, value=text)
    return float(text)


def read_mef(data: bytes, top: str | None = None) -> Model:
    root, warnings = _parse(data), list[str]()
    try:
        reader = _Reader(root)
    except RecursionError:
        raise RefusedError("file", _("A formula, an expression or a component is nested too deeply.")) from None
    tree = Tree(_choose_top(reader.nodes, top, warnings), reader.nodes)
    tree.nodes = {name: tree.nodes[name] for name in reversed(tree.in_use())}
    for node in tree.nodes.values():
        if node.kind == "inhibit" and not any(tree.nodes[each].kind == "conditioning" for each in node.inputs):
            node.kind = "and"
    for names, message in (
        (reader.deviates, _("A random deviate counts as its mean, in: %(names)s.")),
        (reader.units, _("Units are not converted. These are not in hours, and were taken as they stand: %(names)s.")),
    ):
        warnings += [message % {"names": _some(list(names))}] if names else []
    first = root.find("define-fault-tree")
    return Model(tree, tree.top if first is None else _label(first) or _name(first), warnings, _mission_time(root))
