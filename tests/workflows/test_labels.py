from marcedit_cn.printing.stock import Stock
from marcedit_cn.workflows.labels import from_settings


def test_a_stored_value_that_makes_no_sense_takes_its_default():
    assert from_settings({"paper": "x", "width": "nan", "height": "50"})[0] == Stock(height=50)
