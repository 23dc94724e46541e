import json
import re

import numpy as np
from playwright.sync_api import expect

SPEEDS = np.round(np.random.default_rng(0).weibull(2, (120, 2)) * [5, 9] + 0.1, 1)
TWO_COLUMNS = "Inland,<b>Coast</b>\n" + "".join(f"{inland},{coast}\n" for inland, coast in SPEEDS)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def choose_file(page, text):
    page.get_by_label("Wind files").set_input_files(
        {"name": "site.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )


def only(page, title, *names):
    """Open one of the checklists and tick those names alone."""
    section = page.locator("details", has=page.locator("summary", has_text=title))
    section.locator("summary").click()
    button(section, "None").click()
    for name in names:
        section.get_by_label(name, exact=True).check()


def saved(page, name):
    with page.expect_download() as download:
        button(page, name).first.click()
    return download.value.path().read_bytes()


def expect_plot(page, name):
    plot = page.get_by_alt_text(f"{name} plot")
    expect(plot).to_be_visible()
    expect(plot).not_to_have_js_property("naturalWidth", 0)


def test_the_example_goes_from_upload_to_report(page):
    button(page, "Try a synthetic example").click()
    expect(page.get_by_text("2023-01-01 to 2023-12-31")).to_be_visible()
    expect_plot(page, "Histogram")
    assert b"12 1.00 0.00" in saved(page, "WAsP table")
    only(page, "Families", "Weibull", "Gamma", "Normal")
    button(page, "Fit the distributions").click()

    families = page.get_by_role("table", name="Ranked fits").get_by_role("rowheader")
    expect(families).to_have_text(["Weibull", "Gamma", "Normal"])
    expect_plot(page, "Density")
    page.reload()
    button(page, "Family").click()
    expect(families).to_have_text(["Gamma", "Normal", "Weibull"])
    with page.expect_response(re.compile(r"density\.svg\?.*family=gamma&estimator=mle")) as plot:
        button(page, "Gamma").click()
    assert plot.value.ok
    with page.expect_response(re.compile(r"grid\.svg\?sample=0$")):
        button(page, "Each family").click()
    page.get_by_label("Show all 15 fits").check()
    expect(families).to_have_count(15)

    assert saved(page, "PNG").startswith(b"\x89PNG")
    assert saved(page, "CSV").count(b"\n") == 16
    assert json.loads(saved(page, "JSON"))["samples"][0]["best"] == {"family": "weibull", "estimator": "mle"}
    assert b"is the Weibull distribution" in saved(page, "Download report")

    page.get_by_role("link", name="Change the options").click()
    expect(page.locator("summary", has_text="Families")).to_contain_text("3 of")
    page.get_by_role("link", name="Jobs", exact=True).click()
    expect(page.get_by_role("listitem").first).to_contain_text(re.compile("Synthetic site.*succeeded"))


def test_the_page_asks_for_the_column_and_takes_another_unit(page):
    choose_file(page, TWO_COLUMNS)
    page.get_by_label("Column of wind speeds").select_option("Inland")
    button(page, "Read the file").click()
    expect(page.get_by_text(f"{SPEEDS[:, 0].mean():.2f} m/s")).to_be_visible()
    expect(page.get_by_role("list", name="Warnings")).to_contain_text("unit")
    page.get_by_label("Unit in the file").select_option("km/h")
    page.get_by_label("Name in plots").fill("Jos")
    button(page, "Read again").click()
    expect(page.get_by_role("heading", name="Jos")).to_be_visible()
    expect(page.get_by_text(f"{SPEEDS[:, 0].mean() / 3.6:.2f} m/s")).to_be_visible()
    button(page, "Wind rose").click()
    expect(page.get_by_text("needs directions")).to_be_visible()


def test_a_dropped_file_of_stations_is_compared_on_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 740})
    script = (
        "text => { const drag = new DataTransfer(); drag.items.add(new File([text], 'a.csv')); return drag; }"
    )
    page.dispatch_event(".drop", "drop", {"dataTransfer": page.evaluate_handle(script, TWO_COLUMNS)})
    page.get_by_label("Column of wind speeds").select_option(label="All of them, compared")
    button(page, "Read the file").click()
    expect(page.get_by_text("have warnings: 2 of 2")).to_be_visible()
    page.get_by_label("Unit in the file").select_option("knots")
    button(page, "Read again").click()
    expect(page.get_by_text("in knots")).to_be_visible()
    only(page, "Families", "Weibull")
    button(page, "Fit the distributions").click()
    expect_plot(page, "Comparison")
    page.get_by_role("button", name="<b>Coast</b>").click()
    expect(page.get_by_role("heading", name="<b>Coast</b>")).to_be_visible()
    expect(page.locator(".answer")).to_contain_text(f"{SPEEDS[:, 1].mean() * 1852 / 3600:.2f} m/s")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_long_job_shows_progress_and_is_canceled_by_keyboard(page):
    def tab_to_and_press(target):
        expect(target).to_be_visible()
        for _ in range(40):
            if target.evaluate("element => element === document.activeElement"):
                return page.keyboard.press("Enter")
            page.keyboard.press("Tab")
        raise AssertionError(f"The Tab key never reaches {target}.")

    tab_to_and_press(button(page, "Try a synthetic example"))
    tab_to_and_press(page.get_by_text("Tests and uncertainty"))
    page.get_by_label("Bootstrap replicates").fill("999")
    tab_to_and_press(button(page, "Fit the distributions"))
    expect(page.get_by_role("status")).to_contain_text("of 85 fits made")
    tab_to_and_press(button(page, "Cancel"))
    expect(page.get_by_text("The job was canceled")).to_be_visible()


def test_a_wrong_key_is_refused_where_it_was_typed(page):
    button(page, "Key").click()
    page.get_by_role("dialog").get_by_label("Key", exact=True).fill("wrong")
    with page.expect_response(lambda response: response.status == 401) as refusal:
        page.keyboard.press("Enter")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_have_text(refusal.value.json()["detail"])


def test_errors_come_in_the_services_own_words(page):
    with page.expect_response("**/v1/series") as refusal:
        choose_file(page, "name,city\nAda,Jos\n")
    expect(page.get_by_role("alert")).to_contain_text(refusal.value.json()["detail"])

    choose_file(page, "Wind speed (m/s)\n" + "5\n" * 30)
    page.get_by_text("Tests and uncertainty").click()
    page.get_by_label("Significance level").fill("5")
    button(page, "Fit the distributions").click()
    expect(page.get_by_role("alert")).to_contain_text("alpha")
    page.get_by_label("Significance level").fill("")
    page.locator("summary", has_text="Energy").click()
    page.get_by_label("Power curve").fill("3\t0\n12\t2,000")
    button(page, "Fit the distributions").click()
    expect(page.get_by_role("alert")).to_contain_text("the comma of 2,000")
    page.get_by_label("Power curve").fill("")
    button(page, "Fit the distributions").click()
    expect(page.get_by_text("The job failed")).to_be_visible()

    page.goto("/#/jobs/00000000-0000-4000-8000-000000000000")
    expect(page.get_by_role("heading", name="This cannot be shown")).to_be_visible()
