"""Growth, seasons of one item's own, lumps, and slips outside the column of demand."""

import numpy as np
import pandas as pd
import pytest
from shops import SHOP, Truth, frame_of, neighbours, orders_of

import ovp_tutorial as ovp


def poisson(means, seed=0):
    return np.random.default_rng(seed).poisson(means)


def next_day(sales, **drivers):
    day = sales["period"].max() + pd.Timedelta(days=1)
    return pd.DataFrame({"item": sales["item"].unique(), "period": day, **drivers})


@pytest.mark.parametrize(("past", "growth"), [(24, 1.02), (36, 0.98), (60, 1.01)])
def test_monthly_growth_does_not_pass_for_a_season(past, growth):
    means = np.tile(500 * growth ** np.arange(past + 1), (6, 1))
    table = orders_of(frame_of(poisson(means[:, :past]), freq="MS"))
    assert table["expected demand"].mean() == pytest.approx(means[0, past], rel=0.04)


@pytest.mark.parametrize("alone", [True, False])
@pytest.mark.parametrize(("usual", "december"), [(100, 300), (100, 1500), (0, 100)])
def test_an_item_with_a_season_of_its_own(alone, usual, december):
    history = poisson(np.resize([*[usual] * 11, december], 47))
    sales = frame_of({"it": history} | ({} if alone else neighbours(47, 100)), freq="MS")
    table = orders_of(sales, ahead=2)
    expected = table.loc["it", "expected demand"].to_numpy()
    assert expected == pytest.approx([december, usual], rel=0.15, abs=1)
    assert (table["remark"].str.contains("season") == (table.index == "it")).all()


def test_a_summer_item_in_daily_sales():
    days = pd.date_range("2022-01-01", "2024-04-30")
    sales = {"it": poisson(30 * days.month.isin([5, 6, 7, 8]))} | neighbours(len(days))
    orders = orders_of(frame_of(sales, days[0]), ahead=140).loc["it", "order"]
    assert 28 <= orders.iloc[0] <= 42 and orders.iloc[-1] == 0


@pytest.mark.parametrize("selling", [0.1, 0.35, 0.6])
def test_lumpy_items_get_true_chances_and_no_talk_of_pauses(selling):
    truth = Truth(np.full((60, 120), 20.0), 0.01)
    table = orders_of(
        frame_of(truth.draw(0) * (np.random.default_rng(1).random((60, 120)) < selling))
    )
    happens = selling * truth.at(0).sf(table["order"])
    assert table["chance of selling out"].mean() == pytest.approx(happens.mean(), abs=0.05)
    assert np.mean(table["remark"] != "") < 0.2


def test_an_item_that_sells_in_sixes_is_ordered_in_sixes():
    singles = poisson(np.full((6, 120), 0.8))
    assert orders_of(frame_of(6 * singles))["order"].equals(
        6 * orders_of(frame_of(singles))["order"]
    )


def test_a_barcode_in_place_of_a_quantity():
    sales = frame_of(neighbours(120))
    sales.loc[60, "demand"] = 4006381333931
    assert orders_of(sales)["order"].between(21, 25).all()


@pytest.mark.parametrize("slip", [0, 0.02, 200, -999])
def test_a_mistyped_driver_is_named_and_spoils_nothing(slip):
    price = np.random.default_rng(1).choice([2, 1.4], (6, 120), p=[0.85, 0.15])
    sales = frame_of(poisson(160 / price**3), price=price)
    sales.loc[50, "price"] = slip
    plan = ovp.plan_orders(sales, SHOP, ahead=next_day(sales, price=1.4), drivers="price")
    assert plan.table["expected demand"].to_numpy() == pytest.approx(160 / 1.4**3, rel=0.15)
    assert "'price' looks mistyped" in plan.notes[0]


def test_an_offer_that_is_blank_on_other_days_and_one_that_always_sells_out():
    on = np.arange(120) % 10 == 0
    sales = frame_of(poisson(np.tile(20 + 40 * on, (6, 1))), offer=np.where(on, "2 for 1", None))
    for offer, mean in (("2 for 1", 60), (None, 20)):
        table = orders_of(sales, ahead=next_day(sales, offer=offer), drivers="offer")
        assert table["expected demand"].to_numpy() == pytest.approx(mean, rel=0.15)
    sales = sales.assign(censored=sales["demand"] >= 32, demand=sales["demand"].clip(upper=32))
    table = orders_of(sales, ahead=next_day(sales, offer="2 for 1"), drivers="offer")
    assert table["remark"].str.contains("busiest days sold out").all()


@pytest.mark.filterwarnings("ignore:Read as")
@pytest.mark.parametrize(("per", "days", "mean"), [("month", 367, 20 * 28), ("week", 142, 140)])
def test_a_last_period_that_was_cut_short_is_left_out(per, days, mean):
    plan = ovp.plan_orders(ovp.read_demand(frame_of(neighbours(days)), per=per), SHOP)
    assert plan.table["expected demand"].mean() == pytest.approx(mean, rel=0.06)
    assert "only in part" in plan.notes[0]


@pytest.mark.parametrize("row", [5, 59])
def test_one_stray_date_leaves_weeks_as_weeks(row):
    sales = frame_of(neighbours(60, 140), freq="W-MON")
    right = orders_of(sales)
    sales.loc[row, "period"] += pd.Timedelta(days=1)
    pd.testing.assert_frame_equal(orders_of(sales), right)


def test_periods_and_items_that_were_probably_not_meant():
    sales = frame_of(list(neighbours(30).values()))
    coded = sales.assign(period=sales["period"].dt.strftime("%Y%m%d").astype(int))
    assert "look like dates" in ovp.plan_orders(coded, SHOP).notes[0]
    with pytest.raises(TypeError, match="'0' is a number in one place"):
        ovp.plan_orders(sales, SHOP, ahead=next_day(sales).astype({"item": str}))
    sales.loc[3, "period"] = pd.Timestamp("2042-01-04")
    assert "2042-01-04, comes long after" in ovp.plan_orders(sales, SHOP).notes[0]
