import ipywidgets
import pytest
from support import description_of

from ovp_tutorial.explorers.widgets import LiveView


def press(view, label):
    next(widget for button, widget in view._buttons if button.label == label).click()


def box_of(view, name):
    field = next(field for field in view._fields if field._control.name == name)
    return next(each for each in field._inputs if isinstance(each, ipywidgets.FloatText))


def test_a_typed_number_is_used_as_it_is_and_a_bad_one_is_refused_in_words():
    view = LiveView(description_of("compare_localizations"))
    box_of(view, "centre_a").value = 21.25
    box_of(view, "n").value = 37
    assert "norm(21.25, 1)" in view._more.value
    box_of(view, "n").value = 7.5
    assert "Days, N must be a whole number from 2 to 300" in view._notice.value
    assert box_of(view, "n").value == 37


def test_the_shop_keeps_each_order_and_a_late_click_cannot_change_one():
    view = LiveView(description_of("play_the_shop"))
    press(view, "Hide a random true mean")
    for order in (12, 17.5):
        box_of(view, "order").value = order
        press(view, "Order, and see tomorrow")
        press(view, "Order, and see tomorrow")
        press(view, "Draw ten new days")
    entries = [tuple(map(float, each.split(":"))) for each in view._values["placed"].split()]
    assert entries == [(1, 12), (2, 17.5)]
    assert "That mean is" not in view._more.value
    press(view, "Reveal the true mean")
    assert f"That mean is {view._values['truth']:g}" in view._more.value


def test_the_readers_score_is_that_of_her_own_orders():
    description, earned = description_of("play_the_shop"), 0
    for draw, order in enumerate([12, 30, 30], start=1):
        tomorrow = description.draw({"draws": draw, "tomorrow": "seen"}).curves["tomorrow"][0]
        earned += 2 * min(order, tomorrow) - order
    scene = description.draw({"draws": 4, "placed": " 1:12 2:30", "order": 5})
    assert float(scene.board.rows[1][2].replace("−", "-").replace("$", "")) == pytest.approx(
        earned, abs=0.5
    )
    assert [row[1] for row in scene.board.rows[1:]] == ["5.0", "?", "?", "?", "?"]
    assert "tomorrow" not in scene.curves
