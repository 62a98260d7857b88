import pytest

from marcedit_cn.errors import CancelledError, InputError
from marcedit_cn.printing.drawing import Typesetter
from marcedit_cn.printing.pdf import save_pdf
from marcedit_cn.printing.stock import STOCKS, Lettering, Stock
from tests.cups import MM, measured, needs_poppler

pytestmark = [needs_poppler, pytest.mark.usefixtures("qapp")]


@pytest.fixture
def drawn(tmp_path):
    def draw(*labels, stock=None, used=0, **lettering):
        stock, path = stock or Stock(), tmp_path / "labels.pdf"
        save_pdf(path, stock.pages(labels, used), stock, Lettering(**lettering), lambda fraction: None)
        return measured(path)

    return draw


@pytest.mark.parametrize(
    "lines",
    [
        [f"line{at}" for at in range(14)],
        ["338.47621381530973", "SMI"],
        ["PER", "Journal of agricultural and food chemistry", "v.12"],
    ],
)
def test_a_label_shrinks_to_fit_and_drops_nothing(drawn, lines):
    (page,) = drawn(lines)
    left, top, right, bottom = page.ink
    assert page.words == " ".join(lines).split()
    assert (min(left, top) >= 1.4, right <= 23.6, bottom <= 36.6) == (True, True, True)
    assert right > 21 or bottom > 34  # and no more than it must


def test_a_long_line_breaks_at_spaces_only_to_stay_legible():
    typesetter = Typesetter(Stock(), Lettering())
    assert typesetter.fit(["A 13.80/12:"]).lines == ["A 13.80/12:"]
    assert typesetter.points(["Journal of agricultural and food chemistry"]) > 7
    assert not typesetter.is_legible(["x" * 40])


def test_centred_text(drawn):
    (plain,), (centred,) = drawn(["HH"]), drawn(["HH"], centred=True)
    assert plain.ink[0] < 2
    assert (centred.ink[0] + centred.ink[2]) / 2 == pytest.approx(12.5, abs=0.2)


def test_a_part_used_sheet_is_filled_row_by_row(drawn):
    stock = Stock("a4", 50, 100, left=10, top=20, across=5, down=10)
    assert stock.places() == [(x, y) for y in (20, 130) for x in (10, 65, 120)]
    assert len(Stock("a4", 70, 37, left=0, top=0, across=0).places()) == 24
    first, second = drawn(["A"], ["B"], ["C"], stock=stock, used=4)
    assert (first.words, second.words) == (["A", "B"], ["C"])
    assert first.ink[:2] == pytest.approx((66.5, 132.3), abs=0.5)
    assert second.ink[:2] == pytest.approx((11.7, 22.3), abs=0.5)


def test_a_label_that_would_run_off_the_sheet_is_refused():
    with pytest.raises(InputError, match="margins"):
        Stock("a4", width=200, left=20).pages([["A"]])


def test_a_cancelled_pdf_leaves_the_old_file(tmp_path):
    def cancel(fraction):
        if fraction:
            raise CancelledError

    (path := tmp_path / "labels.pdf").write_bytes(b"old")
    with pytest.raises(CancelledError):
        save_pdf(path, Stock().pages([["A"], ["B"]]), Stock(), Lettering(), cancel)
    assert path.read_bytes() == b"old"


# ImageableArea in Dymo's driver: left, bottom, right and top, in points from the bottom left corner.
@pytest.mark.parametrize(
    ("name", "area"),
    [
        ("dymo-30347", (4.08, 4.32, 69.12, 91.68)),
        ("dymo-30332", (4.08, 4.32, 69.12, 64.80)),
        ("dymo-30336", (4.08, 4.32, 69.12, 146.64)),
        ("dymo-30334", (2.88, 4.32, 159.12, 85.68)),
    ],
)
def test_ink_stays_where_a_dymo_can_print(drawn, name, area):
    stock, (left, bottom, right, top) = STOCKS[name][1], (points * MM for points in area)
    for page in drawn(["ÅÉW", *["WWWW"] * 12, "gjQ_"], ["_" + "W" * 25 + "_"], stock=stock, points=20):
        margins = (
            page.ink[0] - left,
            page.ink[1] - (stock.height - top),
            right - page.ink[2],
            stock.height - bottom - page.ink[3],
        )
        assert min(margins) >= -0.1  # a dot of the measuring


def test_ink_keeps_off_the_edge_of_a_sheet(drawn):
    (page,) = drawn(["WWW"], stock=Stock("a4", 70, 37, left=0, top=0))
    assert min(page.ink[:2]) >= 4.2


def test_a_long_line_breaks_after_its_slashes():
    typesetter = Typesetter(Stock(), Lettering())
    assert typesetter.fit(["U", "ETUD/741.092/SOL"]) == (["U", "ETUD/", "741.092/", "SOL"], 1)
    assert typesetter.fit(["v.1/2"]).lines == ["v.1/2"]


def test_type_that_shrinks_much_is_remarked_on():
    remark = Typesetter(Stock(), Lettering()).remark
    assert remark(["SF", "485.12345"]) == ""
    assert "The type shrinks to about" in remark(["x" * 16])
    assert remark(["x" * 40]) == "The type would be too small to read."
