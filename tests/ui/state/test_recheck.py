from marcedit_cn.workflows import batch, catalog
from tests.records import field, iso


def test_questions_are_answered_while_a_large_batch_is_checked_again(user, make_file, monkeypatch):
    total = catalog.MANY + 500
    records = (
        iso(f"070 0#$aSF{n % 900 + 1}$b.R{n // 900 + 21}", "500 ##$a" + "x" * 600) for n in range(total)
    )
    file = user.start(make_file(*records)).file
    rows = batch.plan(file.document, batch.AddField(field("090 5#$aSF1")))
    answers, index_parcel = [], catalog.index_parcel

    def ask_meanwhile(parcel):
        query = catalog.Query(has_tag="090")
        file.indexer.ask(parcel.indexes[0], lambda each: len(each.select(query)), answers.append)
        return index_parcel(parcel)

    monkeypatch.setattr(catalog, "index_parcel", ask_meanwhile)
    file.edit_many(batch.edits_for(file.document, rows, [1] * total), "")
    user.settle()
    assert 0 < answers[0] < answers[-1] == total
    assert not file.indexer.activity
