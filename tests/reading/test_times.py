"""Dates and times in their usual spellings."""

from datetime import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.reading.helpers import check, read, refusal, warnings

TIMES = ["2020-01-31T23:00", "2020-02-01T00:00"]


def table(header, *times):
    return f"{header};speed (m/s)\n" + "".join(f"{time};3\n" for time in times)


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("time", "2020-01-31T23:00:00.000Z", "2020-02-01T00:00:00.000Z"),
        ("time", "2020-01-31 23:00+05:30", "2020-02-01 00:00+0530"),
        ("time", "2020/1/31 23:00 UTC", "2020/1/31 24:00 UTC"),
        ("", "31/01/2020 23:00", "01/02/2020 00:00"),
        ("when", "1/31/20 11:00 PM", "2/1/20 12:00 AM"),
        ("Datum", "31.01.2020 23:00", "01.02.2020"),
        ("date", "31 01 2020 23:00", "01 02 2020 00:00"),
        ("date", "31-Jan-20 23:00", "01-FEB-20 00:00"),
        ("date", "Friday, January 31st, 2020 11 pm", "Sat 1 Feb 2020 12 am"),
        ("date", "31 janvier 2020 23h00", "1er février 2020 0h00"),
        ("date", "Fri Jan 31 23:00:00 UTC 2020", "Sat Feb 1 00:00:00 UTC 2020"),
        ("date", "23:00 31/01/2020", "00:00 01/02/2020"),
        ("date", "Jan 31, 2020 at 11:00 PM", "Feb 1, 2020 at 12:00 AM"),
        ("date", "2020-01-31 23:00 - 00:00", "2020-02-01 00:00 - 01:00"),
        ("date", "2020-01-31 23:00:00 Europe/Berlin", "2020-02-01T00:00[Europe/Berlin]"),
        ("Date;Time", "1/31/20;11:00 p", "2/1/20;12:00 a"),
        ("date", "31.1.2020 23.00", "1.2.2020 0.00"),
        ("date", "31/01/2020 23h", "01/02/2020 0h"),
        ("Datum", "31.01.2020 23 Uhr", "01.02.2020 00 Uhr"),
        ("date", "31-Jan-2020 2300", "01-Feb-2020 0000"),
        ("date", "31-Jan-20 23", "01-Feb-20 00"),
        ("date", "31 janvier 2020 23 h", "1 février 2020 0 h"),
        ("date", "Jan 31, 2020 23.00", "Feb 1, 2020 0.00"),
        ("date", "31JAN2020:23", "01FEB2020:00"),
        ("Time;Hour", "2020-01-31T23;23", "2020-02-01T00;0"),
        ("date", "2020年1月31日 23:00", "2020年2月1日 0:00"),
        ("date", "2020013123", "2020020100"),
        ("time", "20200131T230000Z", "20200201T000000Z"),
        ("time", "20200131:2300", "20200201:0000"),
        ("time", "43861,958333333", "43862"),
        ("timestamp", "1580511600", "1580515200"),
        ("time", "1580511600000", "1580515200000"),
        ("Date;Time", "31/01/2020;23:00:00", "31/01/2020;24:00:00"),
        ("Date;Time", "2020-01-31 00:00:00;11:00 PM", "2020-02-01 00:00:00;12:00 AM"),
        ("Date;Time", "43861;0.958333333", "43862;0"),
        ("Date;Time", "20200131;2300", "20200201;0"),
        ("Date;Hour", "2020-01-31;23", "2020-01-31;24"),
        ("Time;Hour", "2020-01-31 23:00;23", "2020-02-01 00:00;0"),
        ("Jahr;Monat;Tag;Stunde", "2020;1;31;23", "2020;2;1;0"),
        ("Day;Month;Year;Time", "31;January;20;23:00", "1;Feb;20;00:00"),
        ("YYYY;MM;DD;HH;MM", "2020;1;31;22;60", "2020;2;1;0;0"),
        ("Year;DOY;Hour;Min", "2020;31;23;0", "2020;32;0;0"),
    ],
)
def test_every_spelling_gives_the_same_times(header, first, second):
    series = read(table(header, first, second))
    check(series, [3, 3], TIMES)
    assert not series.warnings


@settings(derandomize=True, max_examples=30, deadline=None)
@given(
    st.lists(st.datetimes(datetime(1900, 1, 1), datetime(2100, 1, 1)), min_size=1, max_size=5),
    st.sampled_from(["%Y-%m-%d %H:%M:%S", "%d/%m/%Y %H:%M:%S", "%b %d, %Y %I:%M:%S %p", "%Y%m%d%H%M%S"]),
)
def test_what_the_standard_library_writes_is_read_back(moments, spelling):
    moments = sorted(moment.replace(microsecond=0) for moment in moments)
    series = read(table("date", *(moment.strftime(spelling) for moment in moments)), day_first=True)
    assert series.timestamps.tolist() == moments


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        (["2020-01", "2020-02"], ["2020-01", "2020-02"]),
        (["Jan-20", "Feb-20"], ["2020-01", "2020-02"]),
        (["01/2020", "02/2020"], ["2020-01", "2020-02"]),
        (["202001", "202002"], ["2020-01", "2020-02"]),
        (["2020", "2021"], ["2020", "2021"]),
        (["13/01/61", "13/01/05"], ["1961-01-13", "2005-01-13"]),
        (["20-01-30", "20-01-31", "20-02-01"], ["2020-01-30", "2020-01-31", "2020-02-01"]),
        (["01.02.2020", "02.02.2020"], ["2020-02-01", "2020-02-02"]),
        (["01/01/2020", "02/02/2020"], ["2020-01-01", "2020-02-02"]),
    ],
)
def test_dates_without_a_time_begin_their_period(dates, expected):
    check(read(table("date", *dates)), [3] * len(dates), expected)


def test_an_open_order_of_day_and_month_is_asked_for():
    content = table("date", "01/02/2020", "01/03/2020")
    error = refusal(content)
    assert (error.code, error.parameter, error.candidates) == (
        "ambiguous_dates",
        "day_first",
        ["true", "false"],
    )
    check(read(content, day_first=True), [3, 3], ["2020-02-01", "2020-03-01"])
    check(read(content, day_first=False), [3, 3], ["2020-01-02", "2020-01-03"])
    check(read(content.replace("date", "Date (dd/mm/yyyy)")), [3, 3], ["2020-02-01", "2020-03-01"])


def test_one_late_date_settles_the_order():
    series = read(table("date", *["01/02/2020"] * 3000, "13/02/2020"))
    assert str(series.timestamps[0]).startswith("2020-02-01")


def test_years_of_monthly_readings_settle_the_order():
    dates = [f"1/{month}/{year}" for year in (2019, 2020) for month in range(1, 13)]
    check(read(table("date", *dates)), [3] * 24, np.arange("2019-01", "2021-01", dtype="datetime64[M]"))


def test_summer_time_neither_skips_nor_repeats_an_hour():
    series = read(table("time", "2020-10-25T02:00+02:00", "2020-10-25T02:00+01:00"))
    check(series, [3, 3], ["2020-10-25T02", "2020-10-25T03"])
    assert set(warnings(series)) == {"offsets_differ"}


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("date", ["2021-02-28", "2021-02-29", "soon", "2021-03-01"]),
        ("year;month;day", ["2021;2;28", "2021;2;29", "2021;13;1", "2021;3;1"]),
    ],
)
def test_a_reading_with_an_unreadable_time_is_kept_and_named(header, times):
    series = read(table(header, *times))
    check(series, [3] * 4, ["2021-02-28", "NaT", "NaT", "2021-03-01"])
    assert "lines 3 and 4" in warnings(series)["unreadable_times"]


@pytest.mark.parametrize(
    "content", [table("time", 0, 1, 2), table("time", "10:00", "11:00"), table("month", "May")]
)
def test_a_count_or_a_clock_alone_is_no_date(content):
    assert read(content).timestamps is None


def test_the_time_of_a_gust_or_of_sunrise_is_not_the_time_of_the_reading():
    series = read(table("peak;date;sunrise", "2020-01-01 10:00;2020-01-02;06:10"))
    check(series, [3], ["2020-01-02"])


def test_the_time_columns_can_be_named():
    content = table("date;a;b", "2020-01-01;43861;23:00")
    check(read(content, time_column="a"), [3], ["2020-01-31"])
    check(read(content, time_column="a, b"), [3], ["2020-01-31T23"])
    assert refusal(content, time_column="c").parameter == "time_column"


def test_a_date_written_only_in_its_first_row_holds_for_the_rest():
    series = read(table("date;time", "2020-01-13;06:00", ";18:00", "2020-01-14;06:00", ";18:00", ";"))
    check(series, [3] * 4, ["2020-01-13T06", "2020-01-13T18", "2020-01-14T06", "2020-01-14T18"])
    check(read(table("year;month", "2020;Jan", ";Feb")), [3, 3], ["2020-01", "2020-02"])


@pytest.mark.parametrize("clocks", [("01.10", "01.30"), ("1.1666667", "1.50")], ids=["minutes", "fractions"])
def test_a_point_in_a_time_of_day_may_precede_minutes(clocks):
    series = read(table("date;hour", *(f"2020-01-13;{clock}" for clock in clocks)))
    check(series, [3, 3], ["2020-01-13T01:10", "2020-01-13T01:30"])


@pytest.mark.parametrize(
    "dates", [("13-Jan", "14-Jan"), ("Jan 13", "Jan 14"), ("week 1 of 52", "week 2 of 52")]
)
def test_dates_without_a_year_are_reported_and_the_speeds_kept(dates):
    series = read(table("date", *dates).replace(";", ","))
    check(series, [3, 3])
    assert (series.timestamps, set(warnings(series))) == (None, {"unreadable_times"})


def test_an_hour_column_is_not_added_to_times_that_have_theirs():
    times = np.datetime64("2020-01-01T00:00") + np.arange(1160) * np.timedelta64(1, "h")
    rows = (f"{time};{place % 24}" for place, time in enumerate(times))
    check(read(table("time;hour", *rows)), [3] * len(times), times)
