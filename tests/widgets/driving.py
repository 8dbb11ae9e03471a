"""Acting on an Explorer as its page does, without a browser."""

import threading
import time

import ibviz


def send(widget, command, *arguments, buffers=()):
    widget._handle_custom_msg({"command": command, "arguments": list(arguments)}, list(buffers))


def upload(widget, kind, name, content, piece=2**20):
    for start in range(0, max(len(content), 1), piece):
        send(widget, "upload", kind, name, start, len(content), buffers=[content[start:][:piece]])


def rest(explorer):
    """Wait until the worker has nothing left to do, and return the Explorer."""
    explorer._runner.wait(120)
    assert not explorer._runner._is_working
    return explorer


def until(explorer, condition):
    """Ask for turns, where the page would, until something holds."""
    stop = time.monotonic() + 120
    while time.monotonic() < stop:
        with explorer._store.changed:
            if condition():
                return
        tick(explorer)
        time.sleep(0.002)
    raise TimeoutError


def tick(widget):
    if widget._turn:
        send(widget, "turn", widget._turn[0])


def workers():
    return [thread for thread in threading.enumerate() if thread.name == "ibviz"]


def dirty_or(parents):
    net = ibviz.Network()
    names = [f"cause{number}" for number in range(parents)]
    for name in names:
        net.add(name, ["on", "off"], table=[0.01, 0.99])
    rules = [(dict.fromkeys(names, "off"), [0.02, 0.98]), ({}, [0.9, 0.1])]
    return net.add("effect", ["on", "off"], names, rules=rules)
