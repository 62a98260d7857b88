"""Trying a server out, as it is added. Nothing of the user's records is sent."""

from marcedit_cn.document.document import Progress
from marcedit_cn.i18n import _, later
from marcedit_cn.workflows.servers.addresses import Server
from marcedit_cn.workflows.servers.client import Client, connected
from marcedit_cn.workflows.servers.protocol import (
    CONTROL,
    ISBN,
    ISSN,
    LCCN,
    TITLE,
    Fault,
    Query,
    RequestError,
)

# Any catalog has the title, so that it also shows whether the records are MARC.
_SEARCHES = {
    TITLE: (later("title"), "history"),
    ISBN: (later("ISBN"), "9780306406157"),
    CONTROL: (later("OCLC number"), "(OCoLC)1773189"),
    LCCN: (later("LCCN"), "85001234"),
    ISSN: (later("ISSN"), "0378-5955"),
}


def _refusal(client: Client, kind: str, term: str) -> RequestError | None:
    """Why no index of a kind can be searched, if none can."""
    refusal = RequestError(_("The server has no such index."))
    for index in client.indexes_for(kind):
        try:
            list(client.pages(Query(index, (term,)), first_only=True))
        except RequestError as error:
            if error.fault in (Fault.FINAL, Fault.UNHEARD):
                raise
            refusal = error
        else:
            return None
    return refusal


def try_out(server: Server, progress: Progress) -> str:
    """Says what it can be searched by. Raises RequestError if it is of no use."""
    refusals: dict[str, RequestError | None] = {}
    with connected(server, lambda: progress(len(refusals) / len(_SEARCHES))) as client:
        client.explanation = client.explain()
        for kind, (name, term) in _SEARCHES.items():
            refusals[_(name)] = _refusal(client, kind, term)
    failed = {name: refusal for name, refusal in refusals.items() if refusal}
    working = [name for name in refusals if name not in failed]
    if not working:
        raise next(iter(failed.values()))
    words = [_("The server answers searches by {kinds}.", kinds=", ".join(working))]
    if failed:
        cause = next(iter(failed.values()))
        words.append(_("It fails those by {kinds}. {cause}", kinds=", ".join(failed), cause=cause))
    return " ".join(words)
