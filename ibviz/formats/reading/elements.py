"""XML as elements that know their line. Entities are refused, and nothing is fetched."""

import html
import re
from dataclasses import dataclass, field
from xml.parsers.expat import ErrorString, errors

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from ibviz.formats.reading.faults import fault
from ibviz.formats.reading.limits import MAX_NESTING, check_parts, too_deep
from ibviz.model.names import as_number

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_DECLARATION = re.compile(r"\A\s*+<\?xml\s[^>]*+>", re.IGNORECASE)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_CUT_SHORT = (errors.XML_ERROR_NO_ELEMENTS, errors.XML_ERROR_UNCLOSED_TOKEN)


@dataclass(slots=True)
class Element:
    """Tags and attribute names are in lower case, without their namespace."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """The element's own text, without outer white space."""
        return "".join(self.pieces).strip()

    def all(self, *tags: str) -> list["Element"]:
        """Return the children that have one of these tags."""
        return [child for child in self.children if child.tag in tags]

    def remark(self, tag: str) -> str:
        """Return the text of the first child with this tag. A remark never refuses a file."""
        return next((child.text for child in self.all(tag)), "")

    def one(self, tag: str, owner: str) -> "Element":
        """Return the child with this tag, or an empty element if there is none."""
        found = self.all(tag)
        if len(found) > 1:
            raise fault(found[1].line, f"{owner} has more than one <{tag}>.")
        return found[0] if found else Element(tag, {}, self.line)


class _TreeBuilder:
    def __init__(self) -> None:
        self.parser = DefusedXMLParser(target=self)
        self.expat = self.parser.parser
        self.stack = [Element("", {}, 0)]
        self.count = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.count += 1
        check_parts(self.count, "elements")
        line = self.expat.CurrentLineNumber
        if len(self.stack) > MAX_NESTING:
            raise too_deep(line)
        element = Element(_local(tag), {_local(k): v for k, v in attributes.items()}, line)
        self.stack[-1].children.append(element)
        self.stack.append(element)

    def end(self, tag: str) -> None:
        self.stack.pop()

    def data(self, text: str) -> None:
        self.stack[-1].pieces.append(text)


def read_root(text: str, tag: str, newest: float) -> Element:
    """Return the root element, which must have this tag and no version above ``newest``."""
    builder = _TreeBuilder()
    try:
        # The text is decoded already, so what the declaration says no longer holds.
        builder.parser.feed(_DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), text))
        builder.parser.close()
    except DefusedXmlException:
        message = "The file declares an XML entity. Entities are not expanded: write the text out."
        raise fault(builder.expat.CurrentLineNumber, message) from None
    except ParseError as error:
        cause = ErrorString(error.code)
        message = "The file is cut short" if cause in _CUT_SHORT else "This is not valid XML"
        raise fault(error.position[0], f"{message}: {cause}.") from None
    [root] = builder.stack[0].children
    if root.tag != tag:
        raise fault(root.line, f"Expected the element <{tag}>, but found <{root.tag}>.")
    version = root.attributes.get("version", "")
    if (as_number(version) or 0) > newest:
        raise fault(root.line, f"The file has format version {version}, newer than {newest}.")
    return root


def escaped(text: str) -> str:
    """Make text safe inside an element, or an attribute in double quotes."""
    safe = html.escape(_NOT_IN_XML.sub(" ", text), quote=False)
    return safe.replace('"', "&quot;").replace("\n", "&#10;")


def _local(name: str) -> str:
    return name.rpartition("}")[2].lower()
