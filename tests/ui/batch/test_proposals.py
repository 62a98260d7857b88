from tests.records import iso, notations
from tests.workflows.proposals.test_numbers import volume

SIBLING = volume("7", "$aSD11$b.A2 no.7")


def numbers(user):
    document = user.page.file.document
    return [notations(document.record(at), "070") for at in range(len(document))]


def shown(user, dialog):
    user.qtbot.waitUntil(lambda: bool(dialog.model.rows))


def test_a_record_with_no_number_gets_one_by_two_keys(user, make_file):
    user.start(make_file(volume("8"), SIBLING))

    def take(dialog):
        shown(user, dialog)
        assert dialog.reason.text() == "1 volume of its series is numbered so: SD11.A2 no.7."
        user.press("Return")

    user.will(take)
    user.press("Ctrl+N")
    assert user.fields() == ["070 ##$aSD11$b.A2 no.8"]
    user.press("Ctrl+Z")
    assert user.fields() == []


def test_many_proposals_start_unticked_and_are_one_step(user, make_file):
    user.start(make_file(iso(), volume("8"), SIBLING, volume("9")))
    before = numbers(user)

    def take(dialog):
        shown(user, dialog)
        assert not dialog.ok.isEnabled()
        assert dialog.summary.text().endswith("1 record has no proposal.")
        user.click_button(dialog, "Tick all")
        user.click_button(dialog, "Apply")

    user.will(take)
    user.press("Ctrl+Shift+N")
    assert numbers(user) == [[], ["070 ##$aSD11$b.A2 no.8"], before[2], ["070 ##$aSD11$b.A2 no.9"]]
    user.press("Ctrl+Z")
    assert numbers(user) == before


def test_an_authority_record_gets_no_proposal(user, make_file):
    user.start(make_file(iso(kind="marc21-authority")))
    user.will("OK")
    user.press("Ctrl+N")
    assert user.told == ["Numbers are proposed for bibliographic records only."]


def test_a_good_050_is_proposed_for_the_070(user, make_file):
    user.start(make_file(iso("050 00$aSF487$b.K44 1921")))
    user.will(lambda dialog: (shown(user, dialog), user.press("Return")))
    user.press("Ctrl+N")
    assert user.fields("070") == ["070 ##$aSF487$b.K44 1921"]
