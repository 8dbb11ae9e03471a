"""What tests need from outside the project."""

import json
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def missing(reason):
    """Skip the test, unless this is CI, where nothing may be missing."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def shared(*parts):
    path = SHARED.joinpath(*parts)
    if not path.exists():
        missing(f"needs ../shared/{'/'.join(parts)}")
    return path


def shared_cases(name, key="id"):
    """Parameters from a shared JSON list. Without it, one `None`: call `shared(name)` first."""
    path = SHARED / name
    if not path.exists():
        return [None]
    return [pytest.param(case, id=case[key]) for case in json.loads(path.read_text("utf-8"))]
