"""Each choice of a column is checked against the values and against the other choices."""

import numpy as np
import pytest

from tests.reading.helpers import KNOT, MPH, NAN, batch, check, read, refusal, warnings

RANDOM = np.random.default_rng(7)
SPEEDS = np.round(7 * RANDOM.weibull(2, 48) + 0.1, 1)
DIRECTIONS = 10 * RANDOM.integers(1, 36, 48)
HOURS = np.datetime64("2024-01-13T00:00") + np.arange(48) * np.timedelta64(1, "h")


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def levels(series):
    return {notice.code: notice.level for notice in series.warnings}


def test_a_direction_that_says_where_the_wind_goes_is_turned():
    series = read("speed (m/s),wind_to_direction\n3,10\n4,270\n")
    check(series, [3, 4], None, [190, 90])
    assert levels(series) == {"directions_turned": "note"}


@pytest.mark.parametrize(
    "written", [DIRECTIONS // 10, np.round(np.radians(DIRECTIONS), 5)], ids=["tens", "radians"]
)
def test_directions_on_a_small_scale_are_converted_with_a_warning(written):
    series = read(table("speed (m/s),direction", SPEEDS, written))
    np.testing.assert_allclose(series.directions, DIRECTIONS, atol=0.01)
    assert levels(series) == {"directions_assumed": "warning"}


@pytest.mark.parametrize(
    "written",
    [DIRECTIONS % 7, 3 * DIRECTIONS, np.round(RANDOM.normal(0, 8, 48)), [""] * 48, ["?!"] * 48],
    ids=["codes", "too high", "relative to a nacelle", "empty", "unreadable"],
)
def test_what_does_not_fill_the_compass_is_left_out_but_not_in_silence(written):
    series = read(table("speed (m/s),direction", SPEEDS, written))
    assert series.directions is None or np.isnan(series.directions).all()
    assert "directions_lost" in warnings(series)
    check(read(table("speed,wind direction,vane", SPEEDS, written, DIRECTIONS)), SPEEDS, None, DIRECTIONS)


def test_a_direction_goes_with_the_speed_that_is_named_like_it():
    content = "WindDir9am,WindDir3pm,WindSpeed9am,WindSpeed3pm\n10,20,3,4\n"
    check(read(content), [3], None, [10])
    check(read(content, column="WindSpeed3pm"), [4], None, [20])
    assert read(content, direction_column="none").directions is None


@pytest.mark.parametrize(
    ("points", "encoding"),
    [
        ("北北東 東 南西 西北西", "cp932"),
        ("东北偏北 东风 西南风 西北偏西", "gbk"),
        ("북북동 동 남서 서북서", "cp949"),
        ("北北東 東 西南 西北西", "big5"),
        ("ССВ В ЮЗ ЗСЗ", "cp1251"),
        ("KKD D GB BKB", "ascii"),
        ("NNØ Ø SV VNV", "cp1252"),
        ("NNE Leste Sudoeste ONO", "ascii"),
    ],
)
def test_compass_points_are_known_in_other_languages(points, encoding):
    content = table("speed,direction", [3] * 4, points.split()).encode(encoding)
    check(read(content), [3] * 4, None, [22.5, 90, 225, 292.5])


def test_rounded_times_are_refused_by_name_and_the_remedy_works():
    content = "STATIONS_ID;MESS_DATUM;F\n1;2.019E+09;3\n1;2.019E+09;4\n"
    error = refusal(content)
    assert (error.code, error.parameter) == ("rounded_times", "time_column")
    assert "2.019E+09" in error.detail
    check(read(content, time_column=error.candidates[0]), [3, 4])


def test_of_two_times_the_one_that_rises_by_a_usual_step_is_read():
    check(read(table("issue time,forecast time,speed", [HOURS[0]] * 48, HOURS, SPEEDS)), SPEEDS, HOURS)


def test_dates_that_contradict_each_other_are_reported():
    series = read(table("date,timestamp,speed (m/s)", HOURS, HOURS + np.timedelta64(40, "D"), SPEEDS))
    assert levels(series) == {"times_disagree": "warning"}


def test_an_unnamed_time_of_day_is_known_by_its_values_and_a_list_of_stations_is_not():
    days = HOURS.astype("datetime64[D]")
    check(read(table("date,X,speed", days, np.arange(48) % 24 * 100, SPEEDS)), SPEEDS, HOURS)
    days = np.repeat(np.arange("2024-01-01", "2024-01-05", dtype="datetime64[D]"), 12)
    assert refusal(table("date,X,speed", days, np.arange(48) % 12 + 1, SPEEDS)).code == "several_stations"


def test_light_whole_speeds_after_a_date_in_columns_are_no_hours():
    speeds = [1, 2, 2, 1, 2, 3, 2, 2, 1, 1, 2, 2]
    check(read("".join(f"2024 1 {day} {speed}\n" for day, speed in enumerate(speeds, 1))), speeds)


def test_the_order_of_day_and_month_is_settled_by_the_step_or_the_title_or_another_column():
    hours = HOURS - np.timedelta64(10, "D")
    check(
        read(table("time,speed", [f"{hour:%m/%d/%Y %H:%M}" for hour in hours.tolist()], SPEEDS)),
        SPEEDS,
        hours,
    )
    expected = ["2024-02-01", "2024-02-02"]
    check(read("Format: dd/MM/yyyy\ndate,speed\n01/02/2024,3\n02/02/2024,4\n"), [3, 4], expected)
    check(read("date,year,month,day,speed\n01/02/2024,2024,2,1,3\n02/02/2024,2024,2,2,4\n"), [3, 4], expected)


def test_days_and_months_that_a_spreadsheet_swapped_are_put_back():
    days = np.arange("2023-01-01", "2023-04-01", dtype="datetime64[D]")
    written = [f"{day:%Y-%d-%m}" if day.day <= 12 else f"{day:%d/%m/%Y}" for day in days.tolist()]
    series = read(table("date,speed (m/s)", written, [3] * 90))
    check(series, [3] * 90, days)
    assert set(warnings(series)) == {"dates_mended"}


def test_epw_minutes_lie_within_their_hour():
    rows = [f"2020,1,1,{hour},{minute},?{',0' * 14},90,3" for hour in (1, 2) for minute in (30, 60)]
    series = read("\n".join(["LOCATION,Nowhere", "DATA PERIODS,1,2", *rows]))
    check(series, [3] * 4, ["2020-01-01T00:30", "2020-01-01T01", "2020-01-01T01:30", "2020-01-01T02"])


def test_repeated_times_are_told_apart_by_any_column_or_else_reported():
    times = np.repeat(HOURS[:24], 2)
    content = table("time,Messpunkt,speed (m/s)", times, ["A", "B"] * 24, SPEEDS)
    assert refusal(content).candidates == ["A", "B"]
    check(read(content, station="B"), SPEEDS[1::2], HOURS[:24])
    assert levels(read(table("time,speed (m/s)", times, SPEEDS))) == {"mixed_series": "warning"}
    assert not read(table("time,speed (m/s)", times, np.repeat(SPEEDS[:24], 2))).warnings


def test_a_station_may_be_chosen_by_its_name():
    check(read("station,name,speed\n1,Hill,3\n2,Bay,4\n", station="bay"), [4], name="Bay")


def test_a_dead_or_signed_column_gives_way_to_one_that_looks_like_wind():
    for highest in ([0] * 48, SPEEDS - 7):
        check(read(table("speed 80m,speed 40m", highest, SPEEDS)), SPEEDS)
    assert "negative" in warnings(read(table("speed", np.round(SPEEDS - 7, 1))))["implausible_speeds"]
    assert "median" in warnings(read(table("speed (m/s)", np.tile(10 * SPEEDS, 5))))["implausible_speeds"]


@pytest.mark.parametrize(
    ("step", "unit", "factor"), [(1.852, "km/h", 1 / 3.6), (1.15078, "mph", MPH), (0.194384, "knots", KNOT)]
)
def test_the_steps_of_a_conversion_show_the_unit(step, unit, factor):
    written = np.round(np.round(SPEEDS / factor / step) * step, 2)
    series = read(table("speed", written))
    check(series, written * factor)
    assert (series.source.unit, levels(series)) == (unit, {"unit_assumed": "warning"})


def test_the_unit_of_the_gusts_is_taken_if_their_sizes_agree():
    assert read(table("speed,gust (mph)", SPEEDS, 1.5 * SPEEDS)).source.unit == "mph"
    assert read(table("speed,gust (km/h)", SPEEDS, 5.4 * SPEEDS)).source.unit == "m/s"


def test_a_refusal_offers_no_temperature_code_or_gust():
    columns = HOURS, SPEEDS, 1000 + SPEEDS, np.arange(48) % 2, SPEEDS, SPEEDS
    error = refusal(table("time,tair,p0,qn,gust,xy", *columns))
    assert error.candidates == ["xy"]
    assert "column=" not in error.detail
    assert "only gusts" in refusal(table("time,gust", HOURS, SPEEDS)).detail
    assert refusal(table("time,tair,xy,yz", HOURS, SPEEDS, SPEEDS, SPEEDS), batch).code == "no_speed_column"


def test_stations_of_steady_wind_all_reach_a_batch():
    steady = np.round(100 + SPEEDS / 2, 1)
    assert [series.site.name for series in batch(table("Hill,Bay", steady, steady), unit="km/h")] == [
        "Hill",
        "Bay",
    ]


def test_yearly_maxima_are_read_although_they_are_no_means():
    years = [str(year) for year in range(1990, 2000)]
    series = read(table("year,max gust (km/h)", years, 90 + SPEEDS[:10]))
    check(series, (90 + SPEEDS[:10]) / 3.6, years)
    assert levels(series) == {"column_assumed": "note"}


@pytest.mark.parametrize("spelling", ["{}", "{:02}:00", "h{:02}", "{}時"])
def test_a_table_with_a_column_for_each_hour_is_stacked(spelling):
    header = ",".join(["date", *map(spelling.format, range(24)), "Mean"])
    check(read(table(header, ["2024-01-13", "2024-01-14"], *SPEEDS.reshape(2, 24).T, [9, 9])), SPEEDS, HOURS)


def test_hours_by_dates_are_read_in_time_order():
    check(
        read(table("hour,2024-01-13,2024-01-14,2024-01-15", range(24), *SPEEDS.reshape(2, 24), [""] * 24)),
        [*SPEEDS, *[NAN] * 24],
    )


def test_a_table_with_a_column_for_each_day_has_no_30_february():
    header = ",".join(["Year", "Month", *map(str, range(1, 32))])
    series = read(f"Wind speed (m/s)\n{header}\n2023,2{',3' * 28},,-999,\n2023,3{',4' * 31}\n")
    check(series, [3] * 28 + [4] * 31, np.arange("2023-02-01", "2023-04-01", dtype="datetime64[D]"))
    assert not series.warnings


def test_a_table_of_hours_whose_rows_name_their_quantity_pairs_speeds_and_directions():
    quantities = {"AMB_TEMP": 20 + SPEEDS, "WIND_DIREC": DIRECTIONS, "WIND_SPEED": SPEEDS}
    rows = [
        ",".join(["某地", f"2024/01/{13 + day} 00:00:00", name, *map(str, values[24 * day :][:24])])
        for day in range(2)
        for name, values in quantities.items()
    ]
    content = "\n".join(["測站,日期,測項," + ",".join(f"{hour:02}" for hour in range(24)), *rows])
    check(read(content.encode("big5")), SPEEDS, HOURS, DIRECTIONS, name="某地")


def test_a_long_table_pairs_its_components():
    content = (
        "time,what,value\n2024-01-01,eastward wind,-3\n2024-01-01,northward wind,-4\n"
        "2024-01-01,temperature,9\n"
    )
    check(read(content), [5], ["2024-01-01"], [36.87])


def test_a_comma_within_an_earlier_cell_is_warned_of():
    rows = "".join(f"2021-03-1{day},51.5,4.25,0.{day},{day}.5\n" for day in range(3, 8))
    assert "1 cell more" in warnings(read(f"date,position,rain,speed (m/s)\n{rows}"))["names_misplaced"]
    assert not warnings(read(f"date,lat,lon,rain,speed (m/s)\n{rows}"))


def test_an_unnamed_last_column_cannot_move_a_speed_that_follows_the_date():
    series = read("date,speed (m/s)\n2021-03-13,4.5,11.5\n2021-03-14,2.5,12.5\n")
    check(series, [4.5, 2.5])
    assert not warnings(series)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("month,day,speed (m/s)\n6,1,4.5\n6,2,2.5\n", "no column gives the year for month and day"),
        ("key,speed (m/s)\nA7/2021-03-13,4.5\nA7/2021-03-14,2.5\n", "dates in key stand among other text"),
        ("time,speed (m/s)\n2021W10/6,4.5\n2021W10/7,2.5\n", "such as 2021W10/6, are not spelled in a known"),
    ],
)
def test_dates_that_give_no_times_are_noted(text, cause):
    assert cause in warnings(read(text))["times_lost"]


@pytest.mark.parametrize(
    ("below_zero", "expected"),
    [([-0.5, -3.25, -7.75, -12.125], [359.5, 356.75, 352.25, 347.875]), ([-1, -2, -9, -9.9], [NAN] * 4)],
)
def test_directions_just_below_zero_are_west_of_north_unless_they_are_markers(below_zero, expected):
    usual = list(range(10, 360, 15))
    text = "speed (m/s),direction\n" + "".join(f"4.5,{degrees}\n" for degrees in [*usual, *below_zero])
    np.testing.assert_array_equal(read(text).directions, [*usual, *expected])


def test_a_letter_and_a_height_beside_a_direction_name_a_speed():
    text = "V_20,V_40,Direction\n4.1,5.2,200\n3.3,{},10\n"
    check(read(text.format(3.9)), [5.2, 3.9], directions=[200, 10], height_m=40)
    assert refusal(text.format(-3.9)).code == "no_speed_column"


@pytest.mark.parametrize(
    "names", ["Date time,Automatic Weather Station,Speed (km/h)", "日期時間,自動氣象站,風速（公里/小時）"]
)
def test_a_kind_of_station_tells_stations_apart(names):
    text = f"{names}\n202103130450,Pier,18\n202103130450,Peak,36\n"
    assert refusal(text).code == "several_stations"
    check(read(text, station="Peak"), [10], ["2021-03-13T04:50"])


def test_a_minimum_temperature_is_not_offered_as_the_speed():
    assert not refusal("date;tmin;ur\n2021-03-13;7,5;45\n2021-03-14;9,5;40\n").candidates


def test_an_altimeter_setting_is_no_altitude():
    airport = "station,valid,sknt,alti\nXXX,2021-03-13 00:51,8,30.00\nXXX,2021-03-13 01:51,9,29.97\n"
    assert read(airport).site.altitude_m is None
    assert read("NUM_POSTE;ALTI;AAAAMMJJHH;FF\n99001001;30;2021031300;4.5\n").site.altitude_m == 30
