import re

import pytest
from playwright.sync_api import expect
from support import assert_same_to_the_last_digit, description_of, stored_explorers

from ovp_tutorial import explorers

every_explorer = pytest.mark.parametrize(("chapter", "name"), [e[:2] for e in stored_explorers()])
PHONE = {"width": 375, "height": 812, "has_touch": True}
COMPARE = "compare_localizations"


@pytest.fixture
def visit(open_page, site):
    """Return a function that opens a chapter, and gives one of its explorers."""

    def explorer_in(chapter="09-localizations", name=COMPARE, formulas=False, **options):
        page = open_page(**options)
        if not formulas:
            # Setting them is most of a page's loading time, and test_site.py checks it.
            page.route("**/mathjax/**", lambda route: route.abort())
        page.goto(f"{site}book/{chapter}.html")
        explorer = page.locator(f"#explore-{description_of(name).name}")
        if options.get("java_script_enabled", True):
            expect(explorer.locator(".ovp-panel svg").first).to_be_visible()
            explorer.evaluate("box => box.scrollIntoView({behavior: 'instant'})")
        return explorer

    return explorer_in


def settle(explorer):
    explorer.page.evaluate(
        "new Promise(go => requestAnimationFrame(() => requestAnimationFrame(go)))"
    )


def assert_shows(explorer, name=COMPARE, **values):
    settle(explorer)
    words = " ".join(explorer.locator(".ovp-reading, .ovp-details").all_text_contents()).strip()
    assert_same_to_the_last_digit(words, getattr(explorers, name)().read_out(**values))


def place(panel, theta, height=0.5):
    """Return the point on the screen of a true mean in a panel of the comparison."""
    box = panel.bounding_box()
    return box["x"] + 46 + (box["width"] - 58) * (theta - 5) / 40, box["y"] + box["height"] * (
        1 - height
    )


def drag(panel, *stops):
    mouse, points = panel.page.mouse, [place(panel, *stop) for stop in stops]
    mouse.move(*points[0])
    mouse.down()
    for point in points[1:]:
        mouse.move(*point, steps=3)
    mouse.up()


@every_explorer
def test_each_control_moves_by_keyboard_and_shows_the_packages_value(visit, chapter, name):
    explorer, values = visit(chapter, name), {}
    for control in (c for c in description_of(name).controls.values() if c.label):
        before, field = (
            explorer.locator(".ovp-panels").inner_html(),
            explorer.locator(f"[name={control.name}]"),
        )
        field.press("Home")
        field.press("ArrowDown" if control.is_choice else "ArrowRight")
        values[control.name] = control.options[1]
        assert_shows(explorer, name, **values)
        assert explorer.locator(".ovp-panels").inner_html() != before
    explorer.get_by_role("button", name="Reset").click()
    assert_shows(explorer, name)


@every_explorer
def test_on_a_phone_the_plots_stay_in_view_above_each_slider_and_answer_a_touch(
    visit, chapter, name
):
    explorer = visit(chapter, name, **PHONE)
    for slider in explorer.get_by_role("slider").all():
        slider.evaluate(
            "it => scrollBy({top: it.getBoundingClientRect().bottom - 790, behavior: 'instant'})"
        )
        plots, own = explorer.locator(".ovp-plots").bounding_box(), slider.bounding_box()
        assert 0 <= plots["y"] < plots["y"] + plots["height"] <= own["y"] < 812
    assert explorer.locator(".ovp-label").count() >= 2
    explorer.locator(".ovp-panel").last.tap(position={"x": 110, "y": 90})
    expect(explorer.locator(".ovp-card")).to_contain_text(re.compile(r": −?\d"))


def test_pointing_reads_off_each_curve(visit):
    explorer = visit()
    explorer.page.mouse.move(*place(explorer.locator(".ovp-large"), 10))
    expect(explorer.locator(".ovp-card")).to_contain_text(
        re.compile("θ 10OVP, A: 59.8%.*statistics: 7.27%")
    )


def test_a_density_its_ring_and_the_truth_can_be_dragged(visit):
    explorer = visit()
    first, second, regret = explorer.locator(".ovp-panel").all()
    drag(first, (20,), (24,))
    drag(second, (26,), (22,))
    drag(regret, (20,), (30,))
    assert_shows(explorer, centre_a=24, width_b=2, truth=30)
    explorer.get_by_role("button", name="U[18, 22]").first.click()
    assert_shows(explorer, shape_a="uniform", width_a=2 / 3**0.5, width_b=2, truth=30)


@pytest.mark.parametrize("tool", ["mouse", "finger", "keyboard"])
def test_a_localization_can_be_drawn(visit, tool):
    explorer = visit(**PHONE if tool == "finger" else {})
    explorer.get_by_role("button", name="Draw B yourself").click()
    expect(explorer.locator(".ovp-reading")).to_contain_text("B not drawn yet")
    strip, heights = explorer.get_by_role("application"), "a" * 5 + "z" * 6 + "a" * 30
    if tool == "mouse":
        drag(strip, (10, 0.98), (15, 0.98))
    elif tool == "finger":
        session = explorer.page.context.new_cdp_session(explorer.page)
        for kind, thetas in (("Start", [10]), ("Move", [13]), ("Move", [15]), ("End", [])):
            points = [dict(zip("xy", place(strip, theta, 0.98), strict=True)) for theta in thetas]
            session.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points}
            )
    else:
        for key in ("ArrowUp", "ArrowRight", "ArrowUp", "ArrowUp"):
            strip.press(key)
            settle(explorer)
        heights = "a" * 20 + "fk" + "a" * 19
    assert_shows(explorer, shape_b="drawn", drawing_b=heights)


def test_a_link_restores_the_setting_and_a_broken_one_says_so(visit):
    explorer = visit(permissions=("clipboard-read", "clipboard-write"))
    page = explorer.page
    explorer.get_by_label("Shape of Localization B").select_option("drawn")
    explorer.get_by_role("button", name="U[18, 22]").first.click()
    explorer.get_by_role("button", name="Copy a link").click()
    expect(explorer.get_by_role("status")).to_have_text("Link copied.")
    link = page.evaluate("navigator.clipboard.readText()")
    values = {"shape_a": "uniform", "width_a": 2 / 3**0.5, "shape_b": "drawn"}
    page.goto(link.replace("?", "?price=<b>&"))
    expect(explorer.get_by_role("status")).to_have_text("The link has no usable value for price.")
    assert_shows(explorer, **values)
    explorer.get_by_text("The same in Python").click()
    explorer.get_by_role("button", name="Copy the code").click()
    assert (
        page.evaluate("navigator.clipboard.readText()") == description_of(COMPARE).draw(values).code
    )


def test_the_shop_is_played_a_draw_or_a_thousand_at_a_time(visit):
    explorer = visit("index", "play_the_shop")
    explorer.get_by_role("button", name="Draw ten days").click()
    assert_shows(explorer, "play_the_shop", draws=2)
    explorer.get_by_role("button", name="Draw 1,000 times").click()
    explorer.get_by_role("button", name="Draw 1,000 times").click()
    expect(explorer.locator(".ovp-reading")).to_contain_text("after 2,002 draws")
    assert_shows(explorer, "play_the_shop", draws=2002)
    explorer.get_by_role("button", name="Start again").click()
    assert_shows(explorer, "play_the_shop", luck=2)


@every_explorer
def test_without_javascript_the_default_picture_fits_a_phone(visit, chapter, name):
    explorer = visit(chapter, name, java_script_enabled=False, width=375)
    assert explorer.locator("input, button").count() == 0
    assert_same_to_the_last_digit(
        explorer.locator(".ovp-still").inner_text().strip(), getattr(explorers, name)().read_out()
    )
    boxes = [picture.bounding_box() for picture in explorer.get_by_role("img").all()]
    assert boxes
    assert all(box["width"] > 280 and box["x"] + box["width"] <= 375 for box in boxes)


def test_the_dark_theme_has_light_text_on_the_pages_own_background(visit):
    explorer = visit(color_scheme="dark")
    fill = explorer.locator(".ovp-panel-title").first.evaluate(
        "text => getComputedStyle(text).fill"
    )
    assert min(map(int, re.findall(r"\d+", fill))) > 180
    card = explorer.page.locator(".text_html:has(.ovp-explorer)")
    expect(card).to_have_css("background-color", "rgba(0, 0, 0, 0)")


def test_two_equal_localizations_share_their_win(visit):
    explorer = visit()
    explorer.get_by_role("button", name="N(20, 1)").last.click()
    assert_shows(explorer, width_b=1)
    expect(explorer.locator(".ovp-band-label", has_text="Both win")).to_be_visible()


def test_a_link_lands_on_its_explorer_after_the_formulas_are_set(open_page, site):
    page = open_page(width=1300, height=900)
    page.goto(f"{site}book/01-newsvendor.html?n=50#explore-sampling")
    expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0, timeout=30_000)
    page.wait_for_load_state("networkidle")
    expect(page.locator("#explore-sampling .ovp-title")).to_be_in_viewport()
    expect(page.locator("#explore-sampling .ovp-reading")).to_be_in_viewport()


def test_the_plots_never_cover_the_keyboards_focus(visit):
    explorer = visit(formulas=True, **PHONE)
    # Both edges are read at once, since formulas that are still being set move the page.
    room = """box => document.activeElement.getBoundingClientRect().top
        - box.querySelector(".ovp-plots").getBoundingClientRect().bottom"""
    explorer.page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => 0)")
    explorer.get_by_text("The same in Python").focus()
    for _ in range(12):
        explorer.page.keyboard.press("Shift+Tab")
        assert explorer.evaluate(room) >= 0
    explorer.page.wait_for_timeout(900)
    assert explorer.evaluate(room) >= 0, "a scroll went on after the last key"
