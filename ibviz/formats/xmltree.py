"""XML as a small tree with line numbers. Entities are refused and namespaces are ignored."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from ibviz.formats.blocks import MAX_NESTING
from ibviz.formats.storage import Fault, Oversize

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'


@dataclass
class Element:
    """An element. Its tag and the names of its attributes are in lower case."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """The text directly inside, without outer spaces."""
        return "".join(self.pieces).strip()

    def all(self, *tags: str) -> list["Element"]:
        """Return the children with any of these tags."""
        return [child for child in self.children if child.tag in tags]

    def one(self, tag: str, owner: str) -> "Element":
        """Return the only child with this tag."""
        found = self.all(tag)
        if len(found) != 1:
            raise Fault(f"{owner} needs one <{tag}>, but has {len(found)}.", self.line)
        return found[0]

    def descendants(self, tag: str) -> Iterator["Element"]:
        """Yield the elements with this tag, at any depth."""
        for child in self.children:
            if child.tag == tag:
                yield child
            yield from child.descendants(tag)


def parse_xml(text: str) -> Element:
    """Return a document, whose only child is the root element."""
    stack = [Element("", {}, 1)]

    def local(name: str) -> str:
        return name.rpartition("}")[2].lower()

    class Builder:
        def start(self, tag: str, attributes: dict[str, str]) -> None:
            line = expat.CurrentLineNumber
            if len(stack) > MAX_NESTING:
                raise Oversize(f"Elements are nested past the limit of {MAX_NESTING}.", line)
            element = Element(local(tag), {local(k): v for k, v in attributes.items()}, line)
            stack[-1].children.append(element)
            stack.append(element)

        def end(self, tag: str) -> None:
            stack.pop()

        def data(self, piece: str) -> None:
            stack[-1].pieces.append(piece)

    parser = DefusedXMLParser(target=Builder())
    expat = parser.parser
    try:
        # The text is decoded already, so the declaration has nothing more to say.
        parser.feed(re.sub(r"(?i)\A\s*<\?xml\s[^>]*>", lambda m: "\n" * m[0].count("\n"), text))
        parser.close()
    except DefusedXmlException:
        message = "The file declares an XML entity, and ibviz does not expand entities."
        raise Fault(message, expat.CurrentLineNumber) from None
    except ParseError as error:
        cause = ErrorString(error.code) if hasattr(error, "code") else str(error)
        line = error.position[0] if hasattr(error, "position") else None
        raise Fault(f"The XML is malformed or cut short: {cause}.", line) from None
    return stack[0]
