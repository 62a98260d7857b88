"""Prints, as lines of JSON, what AT-SPI tells a screen reader. Each line of input asks for the whole tree.

It is run by the system's Python, which alone has pyatspi.
"""

import json
import sys

import pyatspi
from gi.repository import GLib

EVENTS = [
    "object:state-changed:focused",
    "object:announcement",
]


def describe(element):
    found = {
        "role": element.getRoleName(),
        "name": element.name,
        "description": element.description,
        "states": [pyatspi.stateToString(state) for state in element.getState().getStates()],
    }
    for relation in element.getRelationSet():
        if relation.getRelationType() == pyatspi.RELATION_LABELLED_BY:
            found["label"] = relation.getTarget(0).name
    if "Text" in element.get_interfaces():
        found["text"] = element.queryText().getText(0, -1)
    return found


def showing(element, within=()):
    for child in filter(None, element):
        child.clear_cache()
        found = describe(child)
        if "showing" in found["states"] or found["role"] == "application":
            yield found | {"within": within}
            yield from showing(child, (*within, found["name"]))


def heard(event):
    if event.type.endswith("focused") and not event.detail1:
        return
    try:
        event.source.clear_cache()
        found = describe(event.source)
    except GLib.Error:
        return  # it went before it could be asked
    said = event.any_data if isinstance(event.any_data, str) else ""
    print(json.dumps(found | {"event": str(event.type), "said": said}), flush=True)


def asked(_source, _condition):
    if not sys.stdin.readline():
        pyatspi.Registry.stop()
        return False
    print(json.dumps({"event": "tree", "tree": list(showing(pyatspi.Registry.getDesktop(0)))}), flush=True)
    return True


if __name__ == "__main__":
    pyatspi.Registry.registerEventListener(heard, *EVENTS)
    GLib.io_add_watch(sys.stdin, GLib.PRIORITY_DEFAULT, GLib.IO_IN | GLib.IO_HUP, asked)
    print(json.dumps({"event": "ready"}), flush=True)
    pyatspi.Registry.start(gil=False)
