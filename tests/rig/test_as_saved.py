"""Files laid out as instruments and solvers save them."""

# ruff: noqa: E501
import io
import random
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from labs import small_lab
from scipy.io import savemat, wavfile

from cylrig.rig import Record, open_lab, open_table
from cylrig.rig.errors import InputError

TIME = np.arange(400) / 200
LIFT = np.round(np.sin(2 * np.pi * 6.4 * TIME) + 0.25, 6)


def rows(form, mark="."):
    """`form` may use the row's number n, its time t and its value y."""
    lines = [form.format(n=n, t=t, y=y) for n, (t, y) in enumerate(zip(TIME, LIFT, strict=True))]
    return [line.replace(".", mark) for line in lines]


def bunched(n):
    return f"14:03:{7 + (n // 8 + 1) * 0.04:06.3f}"


BESIDE = ["Record Length,400", "Sample Interval,5.0E-03", "Trigger Point,12", "Source,CH1"]
# The lines of each kind, and the column that holds the lift.
LAYOUTS = {
    "Tektronix, settings beside": (
        [f"{(BESIDE + [','] * 400)[n]},,{row}" for n, row in enumerate(rows("{t:.3f},{y},"))],
        "5",
    ),
    "Tektronix, settings above": (
        ["Model,MDO3024", "Horizontal Units,s", "Sample Interval,0.005", "Vertical Units,V", ",",
         "Label,", "TIME,CH1", *rows("{t:.3e},{y}")],
        "CH1",
    ),
    "Keysight": (["x-axis,1,2", "second,Volt,Volt", *rows("{t:+.3E},+0.5E+00,{y:+E}")], "2"),
    "Rigol": (["X,CH1,Start,Increment,", "Sequence,Volt,0,5e-03", *rows("{n},{y},")], "CH1"),
    "PicoScope": (
        ["Time;Channel A", "(ms);(V)", "", *(f"{5 * n};{r}" for n, r in enumerate(rows("{y}", ",")))],
        "channel a",
    ),
    "TOA5": (
        ['"TOA5","flume","CR1000X","1","OS","CPU:a","7","fast"', '"TIMESTAMP","RECORD","F(1)"',
         '"TS","RN","N"', '"","","Smp"', *rows('"2021-03-04 10:00:{t:06.3f}",{n},{y}')],
        "F(1)",
    ),
    "Dewesoft": (
        ["Data info", "File name: a.dxd", "Sample rate: 200", "", "Events",
         "Event Type\tEvent\tTime\tComment", "1\tstoring started\t0\t", "", "Data1",
         "Time (s)\tAI 1 (N)", *rows("{t:g}\t{y}", ",")],
        "AI 1",
    ),
    "catman": (
        ["HBM_CATMAN_DATAFILE_40", "", "CHANNELS: 2", "", "Time  1 - default sample rate\tlift",
         "s\tN", "T0 =05.11.2020 12:13:58\tT0 =05.11.2020 12:13:58", "dt =5 ms\tdt =5 ms",
         *["Filter off\tFilter off"] * 25, "MX840 1\tMX840 2", "", *rows("{t:.3f}\t{y}", ",")],
        "lift",
    ),
    "ATI, DAQ": (
        ["Force X (N),Force Y (N),Frequency = 200,Averaging Level = 1,F/T Serial Number = FT1",
         *rows("0.5,{y}")],
        "Force Y",
    ),
    "ATI, network": (
        ["RDT Sample Rate: 200", "Force Units: N", "Counts per Unit Force: 1000000.0",
         "Status (hex),RDT Sequence,Fx,Fy",
         *(f"0x00000000,{n},7,{round(1e6 * y)}" for n, y in enumerate(LIFT))],
        "Fy",
    ),
    "serial monitor": (
        ["14:03:06.100 -> 5,ready", "14:03:06.900 -> HX711 ready",
         *(f"{bunched(n)} -> drag:0.5,lift:{y}" for n, y in enumerate(LIFT))],
        "lift",
    ),
    "LabVIEW waveform": (
        ["waveform\t[0]", "t0\t1/2/2020  1:00:00.000 PM", "delta t\t0.005", "", "time\tY[0]",
         *rows("1/2/2020  1:00:{t:06.3f} PM\t{y}")],
        "Y[0]",
    ),
    "t0 and dt": (["# t0 = 0", "# dt = 5 ms", "lift", *rows("{y}")], "lift"),
    "Fluent": (['"a"', '"Time Step" "a etc.."', '("Time Step" "cl" "flow-time")', *rows("{n} {y} {t}")], "cl"),
    "OpenFOAM": (
        ["# Time\tforces(pressure viscous)", *rows("{t}\t((1 {y} 0) (0.1 0.2 0))")],
        "forces_pressure_y",
    ),
    "OpenFOAM, by name": (["# Time\t(total_x total_y total_z)", *rows("{t}\t(1 {y} 0)")], "total_y"),
    "STAR-CCM+": (['"Physical Time: Physical Time (s)","Lift Monitor: Force (N)"', *rows("{t},{y}")], "lift"),
    "SU2": (
        ['"Time_Iter","Inner_Iter",  "Time(sec)" ,  "Cur_Time" ,  "CL" ',
         *(row for pair in zip(rows("{n},0,0.3,{t},9"), rows("{n},1,0.2,{t},{y}"), strict=True) for row in pair)],
        "CL",
    ),
    "restarted": (["t cl", *rows("{t} {y}")[:200], *rows("{t} 9")[200:260], "t cl", *rows("{t} {y}")[200:]], "cl"),
    "out of order": (["t,F", *(rows("{t},{y}")[n] for n in (0, 2, 1, *range(3, 400)))], "F"),
    "no-break spaces": (["t\u00a0[s];F\u00a0[N]", *rows("{t}\u00a0;\u00a0{y}", ",")], "F"),
}  # fmt: skip
WARNED = {"Keysight": "numbered_column", "serial monitor": "resampled"}
WARNED |= dict.fromkeys(("SU2", "restarted", "out of order"), "reordered")


def saved(folder, lines, encoding="utf-8"):
    (path := folder / "record.txt").write_text("\n".join(lines) + "\n", encoding)
    return path


def codes(table):
    return {warning.code for warning in table.warnings}


@pytest.mark.parametrize("kind", LAYOUTS)
def test_each_layout(tmp_path, kind):
    lines, column = LAYOUTS[kind]
    record = Record(open_table(saved(tmp_path, lines)), [column])
    assert record.rate == pytest.approx(200, rel=1e-3)
    assert record.series(column) == pytest.approx(LIFT, abs=1e-6)
    assert codes(record.table) == {WARNED.get(kind)} - {None}


@pytest.mark.parametrize("kind", LAYOUTS)
def test_a_cut_or_garbled_one_never_gives_a_traceback(tmp_path, kind):
    (lines, column), rng = LAYOUTS[kind], random.Random(kind)
    data = saved(tmp_path, lines[:70]).read_bytes()
    for _ in range(8):
        at, junk = int(len(data) * rng.random() ** 3), rng.randbytes(rng.choice((1, 4)))
        (path := tmp_path / "bad").write_bytes(data[:at] + rng.choice((b"", junk + data[at + 1 :])))
        try:
            assert np.isfinite(Record(open_table(path), [column]).series(column)).all()
        except InputError as error:
            assert str(path) in str(error)


@pytest.mark.parametrize("order", [[*range(400), *range(400)], [*range(300), 20, *range(301, 400)]])
def test_a_second_record_or_one_wrong_time_is_no_restart(tmp_path, order):
    path = saved(tmp_path, ["t,F", *(rows("{t},{y}")[n] for n in order)])
    with pytest.raises(InputError, match="time runs backwards"):
        Record(open_table(path), ["F"]).series("F")


def workbook(path, sheets):
    book = openpyxl.Workbook()
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        for row in cells:
            sheet.append(row)
    book.save(path)
    return path


def test_a_name_that_is_a_number_in_a_workbook(tmp_path):
    cells = [["t", 1, 2], *zip(TIME, -LIFT, LIFT, strict=True)]
    table = open_table(workbook(tmp_path / "a.xlsx", {"data": cells, "notes": [["by hand"]]}))
    assert table.column("2").values == pytest.approx(LIFT)
    assert table.column("#2").values == pytest.approx(-LIFT)
    assert codes(table) == {"numbered_column", "passed_over"}


@pytest.mark.parametrize("note", [lambda n: ["start", 1.5 * n], lambda n: ["a remark", None]])
def test_a_short_table_beside_longer_notes(tmp_path, cli, note):
    table = [["V", "N"], *([0.25 + n / 20, 10 * n] for n in range(4))]
    cells = [note(n) + [None] + (table[n - 1] if 1 <= n <= 5 else []) for n in range(30)]
    path = workbook(tmp_path / "a.xlsx", {"a": cells})
    assert cli("calibrate", path, "--signal", "V", "--load", "N", "--json")[
        "slope"
    ] == pytest.approx(200)


def old_excel(path):
    sheet = (book := xlwt.Workbook()).add_sheet("a")
    for n, cells in enumerate([("time", "1"), *zip(TIME, LIFT, strict=True)]):
        for place, cell in enumerate(cells):
            sheet.write(n, place, cell)
    book.save(str(path))


WRITERS = {
    "xls": old_excel,
    "mat": lambda path: savemat(path, {"x": LIFT, "fs": 200.0}, format="4", appendmat=False),
    "wav": lambda path: wavfile.write(path, 200, np.float32(LIFT)),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_old_and_audio_formats_whole_and_cut(tmp_path, kind):
    WRITERS[kind](path := tmp_path / "record")
    record = Record(open_table(path), ["1"])
    assert (record.rate, record.series("1")) == (pytest.approx(200), pytest.approx(LIFT, abs=1e-6))
    path.write_bytes(path.read_bytes()[:1000])
    try:
        assert "partial" in codes(open_table(path))
    except InputError as error:
        assert "cut short" in str(error)


def test_whole_numbers_of_a_wav_are_shares_of_full_scale(tmp_path):
    wavfile.write(path := tmp_path / "a.wav", 8000, np.int16([[16384, -32768]] * 50))
    assert [column.values[0] for column in open_table(path).columns] == [0.5, -1]


def test_what_a_mat_file_holds_besides_is_named(tmp_path):
    def element(kind, data):
        return np.uint32([kind, len(data)]).tobytes() + data + bytes(-len(data) % 8)

    savemat(file := io.BytesIO(), {"x": LIFT, "grid": np.ones((3, 4, 5)), "z": 1j * LIFT})
    inner = element(6, np.uint32([13, 0]).tobytes()) + element(5, np.int32([1, 1]).tobytes())
    inner += element(1, b"") + element(6, np.uint32([7]).tobytes())
    for name in (b"started", b"results"):
        body = element(6, np.uint32([17, 0]).tobytes())
        body += b"".join(element(1, word) for word in (name, b"MCOS", b"table"))
        file.write(element(14, body + element(14, inner)))
    (path := tmp_path / "a.mat").write_bytes(file.getvalue())
    table = open_table(path)
    assert [column.name for column in table.columns] == ["x"]
    assert (
        "started (a table), results (a table), grid (3×4×5), z (complex)"
        in table.warnings[0].message
    )


def test_a_sound_file_of_another_kind_is_not_called_damaged(tmp_path):
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as packed:
        packed.writestr("a.csv", "1,2")
    kinds = {
        archive.getvalue(): "unpack",
        b"PAR1\0\0": "Parquet",
        b"\7\1\0\2" * 40: "binary format",
    }
    kinds[b'<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e "1">]><a>&e;</a>'] = "XML"
    for data, words in kinds.items():
        (path := tmp_path / "a").write_bytes(data)
        with pytest.raises(InputError, match=words) as refusal:
            open_table(path)
        assert "damaged" not in str(refusal.value).removeprefix(str(path))


@pytest.mark.parametrize(
    ("page", "time", "name"),
    [
        ("cp1251", "Время", "Подъёмная сила"),
        ("gbk", "时间", "升力"),
        ("big5", "時間", "圓柱的升力"),
        ("cp932", "時間", "揚力データ"),
        ("cp949", "시간", "양력 계수"),
        ("cp1252", "Zeit", "Größe à côté"),
    ],
)
def test_code_pages(tmp_path, page, time, name):
    record = Record(open_table(saved(tmp_path, [f"{time},{name}", *rows("{t},{y}")], page)), [name])
    assert record.rate == pytest.approx(200)
    assert codes(record.table) == ({"encoding"} if page != "cp1252" else set())
    plan = (
        small_lab(tmp_path / "lab", plan={"specimens.0.name": f"{time} {name}"}).folder
        / "plan.toml"
    )
    plan.write_bytes(plan.read_text("utf-8").encode(page))
    assert open_lab(plan.parent).plan.specimens[0].name == f"{time} {name}"


def test_one_stray_byte_spoils_nothing_else_and_toml_takes_a_no_break_space(tmp_path):
    path = saved(tmp_path, ["# 20 *C", "t,сила", *rows("{t},{y}")])
    path.write_bytes(path.read_bytes().replace(b"*", b"\xb0"))
    assert open_table(path).column("сила").values == pytest.approx(LIFT)
    lab = small_lab(tmp_path / "lab")
    (lab.folder / "rig.toml").write_text(lab.documents["rig.toml"].replace(" ", "\u00a0"), "utf-8")
    assert open_lab(lab.folder).rig == lab.rig


@pytest.mark.parametrize(
    ("command", "truth"),
    [
        ("pluck scope-numbered.csv --time x-axis --signal 2", {"natural_frequency": 8}),
        ("waves scope-increment.csv --elevation CH1", {"hmean": 0.04, "tz": 1.25}),
        ("waves clock-comma.lvm --elevation eta", {"hmean": 0.04, "tz": 1.25}),
        ("waves labview-waveform.txt --elevation Y[0]", {"hmean": 0.04, "tz": 1.25}),
        ("waves with-object.mat --elevation eta", {"hmean": 0.04, "tz": 1.25}),
        (
            "pluck version4.mat --signal v --rate 200",
            {"natural_frequency": 7.5, "damping_ratio": 0.02},
        ),
        ("shedding probe.wav --signal 1 --diameter 10mm --speed 10", {"shedding_frequency": 200}),
        (
            "shedding openfoam-forces.dat --signal 3 --time 1 --diameter 1 --speed 1",
            {"strouhal": 0.2},
        ),
        ("shedding fluent-rfile.out --signal lift --diameter 1 --speed 1", {"strouhal": 0.2}),
        ("calibrate side-table.xlsx --signal 5 --load 6", {"slope": 200}),
        (
            "morison digitised.csv --force F --amplitude 0.25465 --period 4 --diameter 0.1 "
            "--length 1 --density 1000",
            {"cd": 1.5, "ca": 1.0},
        ),
    ],
)
def test_the_reference_files(data, cli, command, truth):
    verb, name, *flags = command.split()
    found = cli(verb, data / "as-saved" / name, *flags, "--json")
    assert {key: found[key] for key in truth} == pytest.approx(truth, rel=0.01)
