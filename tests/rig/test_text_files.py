import numpy as np
import pytest

from cylrig.rig import InputError
from cylrig.rig.importers import Record, open_table

TIME = np.arange(200) / 100
LIFT = np.round(np.sin(9 * TIME) - 0.25, 4)


def rows(form="{:.2f},{:.4f}", time=TIME, lift=LIFT):
    return [form.format(*pair) for pair in zip(time, lift, strict=True)]


def write(tmp_path, lines, encoding="utf-8", end="\n"):
    path = tmp_path / "record.csv"
    path.write_bytes((end.join(lines) + end).encode(encoding))
    return path


def commas(lines):
    return [line.replace(".", ",") for line in lines]


FORMS = {
    "plain": ["time,lift", *rows()],
    "capitals": ["TIME [S],LIFT [N]", *rows()],
    "tabs": ["Time (s)\tLift (N)", *rows("{:.2f}\t{:.4f}")],
    "spaces": ["Time [s]   Lift [N]", *rows("  {:6.2f} {:9.4f}")],
    "decimal commas": ["t;lift", *commas(rows("{:.2f};{:.4f}"))],
    "quoted decimal commas": ['"t","lift"', *commas(rows('"{:.2f}","{:.4f}"'))],
    "titles": ["Tow 12, smooth", "Rate,100", "", "time,lift", *rows(), "", "End of data"],
    "openfoam": ["# Forces", "# CofR : (0 0 0)", "# Time \tlift", *rows("{:.2f} \t{:.4e}")],
    "row of units": ["time,lift", "ms,kN", *rows("{:.0f},{:.7f}", 1000 * TIME, LIFT / 1000)],
    "row of odd units": ["time,lift,note", "s,Newtons SI,count", *rows("{:.2f},{:.4f},1")],
    "unit as a suffix": ["time_ms,lift_kN", *rows("{:.0f},{:.7f}", 1000 * TIME, LIFT / 1000)],
    "pounds": ["t,Lift [lbf]", *rows("{:.2f},{:.9f}", TIME, LIFT / 4.4482216152605)],
    "index": [",time,lift", *(f"{i},{row}" for i, row in enumerate(rows()))],
    "last delimiter": ["time,lift,", *rows("{:.2f},{:.4f},")],
    "empty rows": ["time,lift", *rows()[:50], ",", "", *rows()[50:], ","],
    "text column": ["time,note,lift", *rows("{:.2f},all well,{:.4f}")],
    "clock": ["time,lift", *rows("14:03:{:05.2f},{:.4f}")],
}


@pytest.mark.parametrize("form", FORMS)
def test_every_ordinary_form_gives_the_same_record(tmp_path, form):
    record = Record(open_table(write(tmp_path, FORMS[form])))
    assert record.rate == pytest.approx(100)
    assert record.series("Lift", "N") == pytest.approx(LIFT, abs=1e-7)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, end):
    table = open_table(write(tmp_path, ["time,Höhe [µm]", *rows()], encoding, end))
    assert Record(table).series("höhe", "m") == pytest.approx(LIFT * 1e-6)


@pytest.mark.parametrize(
    "lines",
    [["\t".join(map(str, LIFT))], list(map(str, LIFT)), ["lift", *commas(map(str, LIFT))]],
    ids=["one row", "one column", "one column of decimal commas"],
)
def test_a_lone_series(tmp_path, lines):
    assert Record(open_table(write(tmp_path, lines)), rate=100).series("1") == pytest.approx(LIFT)


def test_times_printed_too_coarsely_still_give_the_rate(tmp_path):
    time = np.arange(3000) / 1612.9
    lines = rows("{:.3f},{:.4f}", time, np.sin(time))
    record = Record(open_table(write(tmp_path, ["t,lift", *lines])))
    assert record.rate == pytest.approx(1612.9, rel=1e-5)


def test_uneven_steps_are_resampled_with_a_warning(tmp_path):
    time = TIME + 0.1 * TIME**2
    table = open_table(write(tmp_path, ["t,lift", *rows("{:.7f},{:.7f}", time, np.sin(9 * time))]))
    record = Record(table)
    assert record.series("lift") == pytest.approx(np.sin(9 * record.time), abs=1e-4)
    assert [warning.code for warning in table.warnings] == ["resampled"]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (rows()[:50] + rows()[90:], "line 52: a gap of 0.41 s"),
        (rows()[:50] + rows(), "line 52: time runs backwards"),
        ([*rows()[:50], *rows("{:.2f},")[50:70], *rows()[70:]], "line 52: column 'lift' has a gap"),
        ([*rows()[:50], "0.50,over", *rows()[51:]], "line 52: column 'lift' has a gap"),
        (["0.00,#VALUE!", *rows()[1:]], "line 2: column 'lift' has a gap.*'#VALUE!'"),
        (["#DIV/0!,0.25", *rows()[1:]], "line 2: column 'time' has a gap.*'#DIV/0!'"),
        (rows("{:.2f},{:.4f} N"), "line 2: column 'lift' has a gap.*'-0.2500 N'"),
        ([*rows(), "2.0"], "line 202 has 1 cells .* cut short"),
        (rows()[:5], "too short"),
        ([], "no rows of numbers"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, lines, cause):
    with pytest.raises(InputError, match=f"record.csv: .*{cause}"):
        Record(open_table(write(tmp_path, ["time,lift", *lines]))).series("lift")


@pytest.mark.parametrize("middle", [[], ["0.50,", "0.51,nan"]], ids=["rows", "cells"])
def test_a_short_gap_is_bridged_with_a_warning(tmp_path, middle):
    table = open_table(write(tmp_path, ["time,lift", *rows()[:50], *middle, *rows()[52:]]))
    record = Record(table)
    assert record.series("lift") == pytest.approx(np.sin(9 * record.time) - 0.25, abs=3e-4)
    assert "gap_bridged" in {warning.code for warning in table.warnings}


def test_a_column_that_ends_early_ends_the_record(tmp_path):
    table = open_table(write(tmp_path, ["time,lift", *rows()[:150], *rows("{:.2f},")[150:]]))
    assert Record(table, ["lift"]).series("lift") == pytest.approx(LIFT[:150])
    assert [warning.code for warning in table.warnings] == ["partial"]


def test_a_gap_outside_the_part_chosen_does_no_harm(tmp_path):
    table = open_table(write(tmp_path, ["time,lift", *rows()[:50], *rows()[90:]]))
    assert Record(table, start=1.0).series("lift") == pytest.approx(LIFT[100:])


def test_volts_are_not_taken_for_newtons(tmp_path):
    with pytest.raises(InputError, match="V cannot be converted to N"):
        Record(open_table(write(tmp_path, ["t,lift [V]", *rows()]))).series("lift", "N")
