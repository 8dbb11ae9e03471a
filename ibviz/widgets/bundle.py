"""The panels' scripts and styles, as the single texts that anywidget takes."""

import re
from functools import cache
from importlib.resources import files

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)


def _read(name: str) -> str:
    return (files("ibviz.widgets") / "static" / name).read_text("utf-8")


@cache
def script(name: str) -> str:
    """Return a module after those that it imports, since a widget's module cannot fetch them."""
    texts: dict[str, str] = {}

    def include(module: str) -> None:
        if module not in texts:
            text = _read(module)
            for imported in _IMPORT.findall(text):
                include(imported)
            texts[module] = _IMPORT.sub("", text)

    include(f"{name}.js")
    return "\n".join(texts.values())


@cache
def styles(*names: str) -> str:
    """Return the shared styles followed by the named ones."""
    return "\n".join(_read(f"{name}.css") for name in ("theme", *names))
