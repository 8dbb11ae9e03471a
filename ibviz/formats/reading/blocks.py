"""The syntax that Hugin, Netica and DSL share: ``head { key = value; head { ... } }``."""

from dataclasses import dataclass, field

from ibviz.formats.reading.faults import fault
from ibviz.formats.reading.limits import check_nesting, check_parts
from ibviz.formats.reading.scanner import (
    STRING,
    Scanner,
    names_of,
    pattern,
    prose,
    without_comments,
)
from ibviz.model.errors import excerpt

_HEAD = pattern(r'([^={};"]++)\{')
_INSTANCE = pattern(r'(instance\s++[^{}":]++:[^{}"]*+)\{')
# aGrUM leaves states such as [0;5[ without quotes.
_BARE_STATES = pattern(r'(states)\s*+=(\s*+\([^"\n{}=]*\))\s*+(;)')
_ATTRIBUTE = pattern(rf'([^\s={{}};"]++)\s*+=((?:{STRING}|[^"={{}};]++)*+)(;|\{{|(?=\}}))')
# SamIam and aGrUM leave some values without quotes, whatever they hold.
_LOOSE_ATTRIBUTE = pattern(r"([^\s={};\"]++)\s*+=([^\n;{}]*+)(;)")
# GeNIe's text box is a rectangle and a text between braces, which is no record.
_BRACED_LIST = pattern(rf'(\w++)\s*+=\s*+(\{{\s*+\((?:{STRING}|[^{{}}"=]++)*+\}})(;?)')
_END = pattern(r"\}")
_SEMICOLONS = pattern(r";[\s;]*+")


@dataclass
class Block:
    """What stands between braces. Keys are in lower case, and values are as written."""

    head: str
    line: int
    attributes: dict[str, list[tuple[str, int]]] = field(default_factory=dict)
    blocks: list["Block"] = field(default_factory=list)
    records: dict[str, "Block"] = field(default_factory=dict)

    @property
    def keyword(self) -> str:
        """The first word of the head, in lower case."""
        return "".join(self.head.replace("(", " ").split()[:1]).lower()

    def text(self, key: str) -> str:
        """Return a value, which is empty if the block lacks the key."""
        given = self.attributes.get(key, [("", self.line)])
        if len(given) > 1:
            raise fault(given[1][1], f"{key!r} is repeated in {excerpt(self.head)}.")
        return given[0][0]

    def record(self, key: str) -> "Block":
        """Return a value that stands between braces, which is empty if the block lacks the key."""
        return self.records.get(key, Block(key, self.line))

    def remark(self, key: str) -> str:
        """Return the words that a value holds for people. A remark never refuses a file."""
        return prose(self.attributes.get(key, [("", 0)])[0][0])

    def line_of(self, key: str) -> int:
        """Return the line of a key, or of the block if it lacks the key."""
        return self.attributes[key][0][1] if key in self.attributes else self.line

    def names(self, key: str) -> list[str]:
        """Return the words and strings in a list."""
        return names_of(self.text(key).removeprefix("(").removesuffix(")"))


def read_blocks(text: str, comment: str) -> Block:
    """Return a whole file as one block."""
    text = without_comments(text, comment)
    check_nesting(text, "{", "}")
    scanner = Scanner(text)
    stack = [Block("the file", 1)]
    parts = 0
    while len(stack) > 1 or not scanner.at_end():
        parts += 1
        check_parts(parts, "blocks and attributes")
        inside = stack[-1]
        if (
            attribute := scanner.take(_BARE_STATES)
            or scanner.take(_BRACED_LIST)
            or scanner.take(_ATTRIBUTE)
            or scanner.take(_LOOSE_ATTRIBUTE)
        ):
            key, value, ending = attribute.groups()
            inside.attributes.setdefault(key.lower(), []).append((value.strip(), scanner.line))
            if ending == "{":
                stack.append(inside.records.setdefault(key.lower(), Block(key, scanner.line)))
        elif head := scanner.take(_INSTANCE) or scanner.take(_HEAD):
            inside.blocks.append(Block(head[1].strip(), scanner.line))
            stack.append(inside.blocks[-1])
        elif len(stack) > 1 and scanner.take(_END):
            stack.pop()
        elif not scanner.take(_SEMICOLONS):
            wanted = f"'name = value;' or '}}' in {excerpt(inside.head)}"
            raise scanner.expected(wanted if len(stack) > 1 else "a block")
    return stack[0]
