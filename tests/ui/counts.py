"""Reading and clicking the column of counts."""

from marcedit_cn.workflows.record_list.facets import Topic


def shown(user):
    """Each count in sight, by its words."""
    user.settle()
    counts = (row.subject for row in user.page.counts.table.counts.rows if row.subject)
    return {f"{each.facet.tag} {each.facet.name}".strip(): each.number for each in counts}


def _click(user, wanted):
    table = user.page.counts.table
    user.settle()
    for row, each in enumerate(table.counts.rows):
        if wanted(each.subject):
            user.click_cell(table, row)
            user.settle()
            return True
    return False


def choose(user, topic=Topic.PROBLEMS, rule="", tag=None):
    assert _click(user, lambda count: count and count.facet.topic is topic and not count.facet.rule)
    if rule:
        _click(user, lambda count: count is None)
        assert _click(
            user, lambda count: count and count.facet.rule == rule and tag in (None, count.facet.tag)
        )


def offered(user):
    return [each.text() for each in user.page.counts.offers if each.isVisible() and each.isEnabled()]


def take(user, text):
    user.click_button(user.page.counts, text)


def decide_all(user, dialog):
    """In Review all: accept each proposal, find the rest right, and close."""
    for _row in dialog.model.rows:
        user.press("Return" if dialog.take.isEnabled() else "=")
    user.press("Return")


def apply(user):
    """What to do in a preview that needs no options."""
    return lambda dialog: (user.qtbot.waitUntil(dialog.ok.isEnabled, timeout=60_000), user.click(dialog.ok))
