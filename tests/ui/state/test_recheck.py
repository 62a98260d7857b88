from marcedit_cn.workflows.batch import operations, previews
from marcedit_cn.workflows.record_list import file_index
from marcedit_cn.workflows.record_list.query import Query
from tests.records import field, iso


def test_questions_are_answered_while_a_large_batch_is_checked_again(user, make_file, monkeypatch):
    total = file_index.MANY + 500
    records = (
        iso(f"070 0#$aSF{n % 900 + 1}$b.R{n // 900 + 21}", "500 ##$a" + "x" * 600) for n in range(total)
    )
    file = user.start(make_file(*records)).file
    rows = previews.plan(file.document, operations.AddField(field("090 5#$aSF1")))
    answers, index_parcel = [], file_index.index_parcel

    def ask_meanwhile(parcel):
        query = Query(has_tag="090")
        file.indexer.ask(parcel.indexes[0], lambda each: len(each.select(query)), answers.append)
        return index_parcel(parcel)

    monkeypatch.setattr(file_index, "index_parcel", ask_meanwhile)
    file.edit_many(previews.edits_for(file.document, rows, [1] * total), "")
    user.settle()
    assert 0 < answers[0] < answers[-1] == total
    assert not file.indexer.activity
