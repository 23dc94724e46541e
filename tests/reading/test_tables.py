"""Tables as people save or type them read the same as a clean one."""

import bz2
import gzip
import lzma
import re

import pytest

from tests.reading.helpers import KNOT, MPH, NAN, UNREADABLE, check, read, refusal, warnings, zipped

CLEAN = """\
Date,Wind speed (km/h),Direction (°),Remark
2024-01-13 00:00,3.6,120,Köln
2024-01-13 01:00,,130,Köln
2024-01-14 02:00,18,140,Köln
2024-01-14 13:00,10.8,150,Köln
"""
HEADER, *ROWS = CLEAN.splitlines(keepends=True)
TIMES = ["2024-01-13T00", "2024-01-13T01", "2024-01-14T02", "2024-01-14T13"]


def each_line(change):
    return "".join(change(line.split(",")) + "\n" for line in CLEAN.splitlines())


SAVED = {
    **{
        name: CLEAN.encode(name)
        for name in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac-roman"]
    },
    "a stray byte": CLEAN.encode().replace("ö".encode(), b"\xf6", 1),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "CR CR LF": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "NUL padding": CLEAN + "\0" * 500,
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": each_line(lambda cells: ",".join(f'"{cell}"' for cell in cells)).replace(
        ".", ","
    ),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": each_line(lambda cells: f"| {' | '.join(cells)} |"),
    "spaces": CLEAN.replace(",,", ",NaN,").replace(",", " "),
    "aligned with spaces": each_line(lambda cells: "".join(f"{cell or '-':22}" for cell in cells)),
    "aligned with tabs": HEADER.replace(",", "\t\t") + "".join(ROWS).replace(",,", ",-,").replace(",", "\t"),
    "padded": each_line(lambda cells: " , ".join(cells)),
    "padded quotes": each_line(lambda cells: ", ".join(f'"{cell}"' for cell in cells)).replace(
        "Köln", "a, b"
    ),
    "stray quotes": CLEAN.replace("Köln", '5" of snow', 3),
    "paired stray quotes": CLEAN.replace("Köln", '5" of snow'),
    "line breaks in cells": CLEAN.replace("Köln", '"a\nb"').replace(
        "Wind speed (km/h)", '"Wind speed\n(km/h)"'
    ),
    "upper case": CLEAN.upper(),
    "reversed columns": each_line(lambda cells: ",".join(reversed(cells))),
    "empty margins": ",,,,,\n" + each_line(lambda cells: f",{','.join(cells)},") + ",,,,,\n",
    "titles": "Wind speed report 2024,,,\nMade on,2024-02-01,,\n\n" + CLEAN,
    "a title just above": "Wind speed, Lagos\n" + CLEAN,
    "comments": "# Exported: today\n# " + HEADER + ROWS[0] + "# moved, 3, 4\n" + "".join(ROWS[1:]),
    "a unit row": "Date,Wind speed,Direction,Remark\n,km/h,deg,\n" + "".join(ROWS),
    "units above the names": ",km/h,deg,\nDate,Wind speed,Direction,Remark\n" + "".join(ROWS),
    "a merged cell above Mean": ",Wind speed (km/h),Direction,\nDate,Mean,Mean,Remark\n" + "".join(ROWS),
    "a column of units": CLEAN.replace(" (km/h)", "").replace("Remark", "Unit").replace("Köln", "km/h"),
    "each line in one cell": "".join(f'"{line}"\r\n' for line in CLEAN.replace("Köln", '""a""').splitlines()),
    "empty cells of another separator": each_line(lambda cells: ",".join(cells[:3]) + ";;"),
    "single quotes": each_line(lambda cells: ",".join(f"'{cell}'" for cell in cells)),
    "formulas that keep text": each_line(lambda cells: ",".join(f'="{cell}"' for cell in cells)),
    "a group row": "When,Wind,,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n  \n"),
    "a repeated header": HEADER + ROWS[0] + HEADER + "".join(ROWS[1:]),
    "a footer": CLEAN + "Mean,10.8,135,\n,10.8,,\nSource: a mast, 2024\n",
    "a code fence": f"```csv\n{CLEAN}```\n",
    "newest first": HEADER + "".join(reversed(ROWS)),
    "units in cells": re.sub(r"(:00,[\d.]+)", r"\1 km/h", CLEAN.replace(" (km/h)", "")),
    "full-width digits": CLEAN.replace("3.6", "３．６").replace("(km/h)", "（km/h）"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped({"a/": "", "a/wind.csv": CLEAN, "__MACOSX/a/._wind.csv": "x", "a/.DS_Store": "x"}),
    "gzip in a zip": zipped({"wind.csv.gz": gzip.compress(CLEAN.encode())}),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_table_saved_another_way_reads_the_same(content):
    series = read(content if isinstance(content, bytes) else content.encode())
    check(series, [1, NAN, 5, 3], TIMES, [120, 130, 140, 150])
    assert set(warnings(series)) <= {"rows_skipped"}


@pytest.mark.parametrize(
    "content",
    [
        "3.5\n4\n0.25\n12.75\n1",
        "3,5\r\n4\r\n0,25\r\n12,75\r\n1",
        "3.5, 4, 0.25, 12.75, 1",
        "3,5; 4; 0,25; 12,75; 1",
        "Lagos, 2020\n\nv\nm/s\n3.5\n4\n\n0.25\n12.75\n1\nSource: a mast",
        "Wind speed, m/s\n3,5\n4\n0,25\n12,75\n1\n",
        "speed\n3.5\n4\n0.25\n12.75\n1\nMean\n",
        ",0\n0,3.5\n1,4\n2,0.25\n3,12.75\n4,1\n",
        '"x"\n"1",3.5\n"2",4\n"3",0.25\n"4",12.75\n"5",1\n',
        "No.,Speed\n1,3.5\n2,4\n3,0.25\n4,12.75\n5,1\nAverage,4.3\n",
        "Station,Foo\nLatitude,52.1\nLongitude,-3\nWho,Speed\nA,3.5\nB,4\nC,0.25\nD,12.75\nE,1\n",
    ],
)
def test_a_list_of_speeds_needs_no_times(content):
    series = read(content)
    check(series, [3.5, 4, 0.25, 12.75, 1])
    assert series.timestamps is None


def test_commas_in_a_bare_list_are_decimal_with_a_warning():
    assert "3,120" in warnings(read("3,120\n4,90\n"))["column_assumed"]
    assert set(warnings(read("3.1\n4.2\n"))) == {"unit_assumed"}


@pytest.mark.parametrize(
    "content",
    [
        "Wind (knots)\nYear,Jan,Feb,Mar,Annual\n2002,4,5,6,5\n2001,1,,3,2\nMean,2.5,5,4.5,3.5\n",
        "Vento em nós\nAno;Janeiro;Fevereiro;Março\n2001;1,0;-;3\n2002;4;5;6\n",
        "Wind speed in knots\nMonth,2001,2002,Mean\nJan,1,4,2.5\nFeb,,5,5\nMar,3,6,4.5\n",
    ],
    ids=["newest first, with means", "Portuguese", "a column for each year"],
)
def test_a_year_by_month_table_is_read_in_time_order(content):
    times = [f"{year}-0{month}" for year in (2001, 2002) for month in (1, 2, 3)]
    check(read(content), [KNOT * speed for speed in (1, NAN, 3, 4, 5, 6)], times)


@pytest.mark.parametrize("months", [range(1, 13), "JFMAMJJASOND"])
def test_months_may_be_numbers_or_initials(months):
    content = "Year " + " ".join(map(str, months)) + "\n2001" + " 3.5" * 11 + " 4\n"
    check(read(content), [3.5] * 11 + [4], [f"2001-{month:02}" for month in range(1, 13)])


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Vitesse du vent (km/h)", "cp1252"),
        ("Windgeschwindigkeit [km/h]", "cp1252"),
        ("Velocidad del viento, km/h", "cp1252"),
        ("Velocità del vento (km/h)", "cp1252"),
        ("Windsnelheid (km/u)", "cp1252"),
        ("Vindhastighet (km/h)", "cp1252"),
        ("Prędkość wiatru (km/h)", "cp1250"),
        ("Rüzgar hızı (km/h)", "cp1254"),
        ("Скорость ветра, км/ч", "cp1251"),
        ("Ταχύτητα ανέμου (km/h)", "cp1253"),
        ("风速(km/h)", "gbk"),
        ("Vindstyrke (km/t)", "ascii"),
        ("windspeedKmph", "ascii"),
        ("windkph", "ascii"),
    ],
)
def test_a_speed_is_known_in_other_languages(header, encoding):
    series = read(f"T;{header};X\n1;36;5\n2;18;6\n".encode(encoding))
    check(series, [10, 5])
    assert series.source.column == header


@pytest.mark.parametrize(
    ("unit", "factor"),
    [
        *((unit, 1) for unit in ["(m/s)", "[m s-1]", "m.s^-1", "_mps", "_ms", "metres per second"]),
        *((unit, KNOT) for unit in ["(kt)", "_kts", "in knots", "(nœuds)", "(knop)", "nautical miles/h"]),
        *((unit, 0.1) for unit in ["(0.1 m/s)", "(dm/s)", "(m/s x10)"]),
        *[("MPH", MPH), ("_kph", 1 / 3.6), ("(ft/s)", 0.3048), ("(cm/s)", 0.01)],
    ],
)
def test_a_unit_is_known_in_its_usual_spellings(unit, factor):
    series = read(f"Wind speed {unit}\n10\n")
    check(series, [10 * factor], height_m=None)
    assert not series.warnings


def test_a_legend_above_the_table_gives_the_meaning_and_unit():
    check(
        read("wdsp:  - Mean Wind Speed (kt)\nhg:  - Highest Gust (kt)\n\nind,wdsp,hg\n0,10,20\n"), [10 * KNOT]
    )


def test_a_unit_that_belongs_to_a_number_in_the_title_is_not_the_unit_of_the_table():
    assert "unit_assumed" in warnings(read("Highest wind 80 km/h\n\nspeed\n10\n"))


def test_the_unit_option_wins_and_says_so():
    series = read("speed (km/h)\n10\n", unit="knots")
    check(series, [10 * KNOT])
    assert set(warnings(series)) == {"unit_overridden"}
    assert not read("speed\n10\n", unit="knots").warnings


@pytest.mark.parametrize("unit", ["m/s", "km/h", "knots", "mph"])
@pytest.mark.parametrize(
    "marker",
    ["-999", "-9999", "9999", "999.9", "99.9", "99.0", "-99", "-9.9", "1e20", "M", "n/a", "---", '"9,999"'],
)
def test_a_marker_is_never_wind(marker, unit):
    speeds = read(f"id,speed ({unit})\n1,12.5\n2,{marker}\n3,30.5\n").speeds
    assert [speed != speed for speed in speeds] == [False, True, False]


def test_99_is_wind_in_a_gale():
    series = read("speed (km/h)\n90\n99\n108\n")
    check(series, [25, 27.5, 30])
    assert "99" in warnings(read("speed (km/h)\n20\n99\n30\n"))["marker_assumed"]


@pytest.mark.parametrize(
    "title", ["Missing value: 88", "# missing data are coded as 88.0", "NODATA_value,88"]
)
def test_a_marker_that_the_title_declares_is_not_wind(title):
    series = read(f"{title}\ndate,speed (m/s)\n2020-01-01,3\n2020-01-02,88\n2020-01-03,4\n")
    check(series, [3, NAN, 4])
    assert "88" in warnings(series)["marker_assumed"]


def test_readings_go_before_their_daily_summary():
    check(read("DailyAverageWindSpeed,HourlyWindSpeed\n,3\n,5\n4,\n"), [3, 5, NAN])


def test_a_count_of_missing_readings_is_no_marker():
    check(read("Missing readings: 3\nspeed (m/s)\n3\n4\n"), [3, 4])


def test_unreadable_cells_are_named_by_line_and_impossible_ones_are_left():
    series = read("A title\n\nspeed (m/s)\nerror\n3\n\nabout 4\ncalm\n-3\n500\n#DIV/0!\n")
    check(series, [UNREADABLE, 3, UNREADABLE, 0, -3, 500, UNREADABLE])
    assert "3 cells" in warnings(series)["unreadable_cells"]
    assert 'lines 4, 7 and 11. Line 4 holds "error"' in warnings(series)["unreadable_cells"]


def test_a_row_without_a_speed_is_missing_even_without_times():
    check(read("speed,temperature\n3,10\n,11\n4,12\n"), [3, NAN, 4])


def test_unquoted_decimal_commas_are_not_read_as_whole_numbers():
    assert "decimal commas" in refusal("date,speed\n2020-01-01,3,5\n2020-01-02,4,1\n").detail
    check(read("date,speed,dir\n2020-01-01,3,5,120\n2020-01-02,4,130\n"), [UNREADABLE, 4])


def test_a_gap_between_spaces_does_not_move_the_direction_into_the_speed():
    check(read("date speed dir\n2020-01-01 3 10\n2020-01-02   20\n2020-01-03 4 30\n"), [3, UNREADABLE, 4])


@pytest.mark.parametrize(
    ("cells", "directions"),
    [
        ("0 360 361 VRB", [0, 360, NAN, NAN]),
        ("N ene West 90°", [0, 67.5, 270, 90]),
        ("NO O SW W", [45, 90, 225, 270]),
        ("NO O SE E", [315, 270, 135, 90]),
        ("-170 -90 -1 170", [190, 270, 359, 170]),
        ("-99 10 -9 170", [NAN, 10, NAN, 170]),
    ],
    ids=["degrees", "compass", "German", "French", "signed", "markers"],
)
def test_directions_are_degrees_from_north(cells, directions):
    check(
        read("speed;direction\n" + "".join(f"3;{cell}\n" for cell in cells.split())),
        [3] * 4,
        None,
        directions,
    )


def test_directions_may_be_in_tens_of_degrees():
    check(read("Wind Dir (10s deg),Wind Spd (km/h)\n27,36\n36,18\n"), [10, 5], None, [270, 360])


def test_rows_that_name_their_quantity_are_told_apart():
    content = """
        date,variable,value,unit
        2020-01-01,wind_gust,20,m/s
        2020-01-01,wind_speed,36,km/h
        2020-01-02,temperature,21,C
        2020-01-02,wind_speed,,km/h
    """
    series = read(content)
    check(series, [10, NAN], ["2020-01-01", "2020-01-02"])
    assert not series.warnings


def test_a_cell_that_repeats_its_column_name_begins_no_new_table():
    check(read("hm,speed\nhm,3.5\nhm,4\n"), [3.5, 4])
