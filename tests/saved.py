"""One record, saved in each format by that format's own library or from its layout."""

import struct

import h5py
import nptdms
import numpy as np
import openpyxl
import scipy.io

RATE = 200.0
TIME = np.arange(1200) / RATE
LIFT = np.sin(2 * np.pi * 6.4 * TIME) + 0.25  # N


def lvm(path, columns, rate, x="One", mark=".", delimiter="\t", segments=1, restart=False, pause=0):
    """`columns` has each channel's samples in N under its name."""
    facts = ["Separator", {"\t": "Tab", ",": "Comma"}[delimiter]], ["Decimal_Separator", mark]
    rows = [["LabVIEW Measurement", ""], *facts, ["X_Columns", x], ["***End_of_Header***"], [""]]

    def number(value):
        return repr(float(value)).replace(".", mark)

    def each(key, value):
        return [key, *[value, *[""] * (x == "Multi")] * len(columns)]

    size = len(next(iter(columns.values())))
    for count, part in enumerate(np.array_split(np.arange(size), segments)):
        began = part[0] / rate + pause * count
        time = (0 if restart else began) + np.arange(part.size) / rate
        names = [n for name in columns for n in ["X_Value"] * (x == "Multi") + [name]]
        rows += [
            ["Channels", str(len(columns))],
            each("Samples", str(part.size)),
            each("Date", "2020/01/31"),
            each("Time", f"10:{began // 60:02.0f}:{began % 60:09.6f}".replace(".", mark)),
            each("Y_Unit_Label", "Newtons"),
            each("X0", number(time[0])),
            each("Delta_X", number(1 / rate)),
            ["***End_of_Header***"],
            ["X_Value"] * (x != "Multi") + names + ["Comment"],
        ]
        for t, i in zip(time, part, strict=True):
            pairs = [[number(t)] * (x == "Multi") + [number(own[i])] for own in columns.values()]
            lead = {"No": [""], "One": [number(t)], "Multi": []}[x]
            rows.append(lead + [cell for pair in pairs for cell in pair])
        rows.append([""])
    path.write_text("\n".join(delimiter.join(row) for row in rows) + "\n", "cp1252")


def catman(path, columns, rate, precision=0):
    def text(value, code="h"):
        return struct.pack("<" + code, len(value)) + value.encode("cp1252")

    head = text("") * 33 + struct.pack("<h", len(columns)) + bytes(4 * len(columns) + 8)
    data = b""
    for name, values in columns.items():
        extended = bytearray(struct.pack("<dd", 0, 1e3 / rate).ljust(148, b"\0"))
        extended[140] = precision
        head += struct.pack("<hi", 0, len(values)) + text(name) + text("N") + text("")
        head += struct.pack("<hhdi", 0, 8, 0, 148) + extended + bytes(5) + text("") + text("", "i")
        if precision == 2:
            low, high = min(values) - 1, max(values) + 1
            counts = np.round((np.array(values) - low) / (high - low) * 32767)
            data += struct.pack("<dd", low, high) + counts.astype("<u2").tobytes()
        else:
            data += np.array(values, ("<f8", "<f4")[precision]).tobytes()
    path.write_bytes(struct.pack("<hi", 5012, 6 + len(head)) + head + data)


def tdms(path):
    scale = {
        "NI_Number_Of_Scales": 1,
        "NI_Scale[0]_Scale_Type": "Linear",
        "NI_Scale[0]_Linear_Slope": 1e-9,
        "NI_Scale[0]_Linear_Y_Intercept": 0.001,
    }
    lift = {"wf_increment": 1 / RATE, "unit_string": "kN", **scale}
    with nptdms.TdmsWriter(path) as writer:
        for part in np.array_split(np.round((LIFT / 1e3 - 0.001) * 1e9).astype("i4"), 3):
            slow = nptdms.ChannelObject("slow", "speed", [2.0] * 21, {"wf_increment": 0.1})
            writer.write_segment([nptdms.ChannelObject("fast", "lift", part, lift), slow])


def mat5(path):
    record = {"run": {"fs": RATE, "forces": {"lift": LIFT}, "who": "x"}, "notes": ["a", "b"]}
    with path.open("wb") as file:
        scipy.io.savemat(file, record, do_compression=True)


def mat73(path):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values, kind in (
            ("run/lift", LIFT[None], "double"),
            ("run/t", TIME[None], "double"),
            ("run/who", np.frombuffer(b"x\0y\0", "u2")[:, None], "char"),
        ):
            file.create_dataset(name, data=values).attrs["MATLAB_class"] = np.bytes_(kind)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def hdf5(path):
    with h5py.File(path, "w") as file:
        file.attrs["sample_rate"] = RATE
        both = file.create_dataset(
            "a/b", data=np.column_stack([TIME**2, LIFT / 1e3]), fletcher32=True
        )
        both.attrs.update(columns=["drag", "lift"], units="kN")
        file["a/again"] = file["a"]


def xlsx(path):
    book = openpyxl.Workbook()
    book.active.append(["Only notes"])
    sheet = book.create_sheet("data")
    for row in (["Tow 3"], [], ["Time [ms]", "Lift [N]"], *zip(1e3 * TIME, LIFT, strict=True)):
        sheet.append(row)
    book.save(path)


def npy(path):
    with path.open("wb") as file:
        np.save(file, np.rec.fromarrays([TIME, LIFT], names="time,lift"))


def npz(path):
    with path.open("wb") as file:
        np.savez_compressed(file, lift=LIFT, dt=1 / RATE)


def text(path):
    np.savetxt(path, np.column_stack([TIME, LIFT]), "%.6f", ",", header="time,lift", comments="")


WRITERS = {writer.__name__: writer for writer in (tdms, mat5, mat73, hdf5, xlsx, npy, npz, text)}
WRITERS["lvm"] = lambda path: lvm(path, {"lift": LIFT}, RATE, segments=3)
WRITERS["catman"] = lambda path: catman(path, {"drag": TIME, "lift": LIFT}, RATE)
