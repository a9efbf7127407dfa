"""Sound files of kinds that are not read: what each is, and how to save it so that it is."""

import re
import zipfile
from pathlib import Path

from ..errors import InputError

_EXPORT, _UNPACK = "export its samples as CSV", "unpack it first"
_KINDS = (
    (rb"\x80[\x02-\x05]", "a pickle, which could run code", "save it as .npz or CSV"),
    (rb"%PDF-", "a PDF document", "give the file that holds the samples"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "a picture", "digitise it, and save a CSV"),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "an archive", _UNPACK),
    (rb"PAR1|ARROW1", "a Parquet or Arrow table", "save it as CSV or HDF5"),
    (rb"SQLite format 3", "an SQLite database", _EXPORT),
    (rb"CDF[\x01\x02\x05]", "a classic NetCDF file", "save it as NetCDF-4 or CSV"),
    (rb"fLaC|OggS|ID3[\x02-\x04]|FORM.{4}AIF|.{4}ftyp", "a sound or a video", "save it as WAV"),
    (rb"MDF {5}", "an ASAM MDF file", _EXPORT),
    (rb'"TOB[123]"', "a Campbell logger's binary file", "convert it to TOA5"),
    (rb"..:WFM#|:WFMP|AG\d\d.{4}[\x01-\x08]\0", "an oscilloscope's own format", _EXPORT),
    (rb"MULTI_STREAM_FILE", "a Dewesoft data file", "export it as text or MATLAB"),
    (rb"TDSh", "the index of a TDMS file", "give the .tdms beside it"),
    (rb"\x09[\0\x02\x04][\x04\x06]\0", "a worksheet of Excel 4 or older", "save it as .xlsx"),
    (rb"(\xef\xbb\xbf)?\s*<(\?xml|!DOCTYPE|html|table)", "XML or HTML", "save it as .xlsx or CSV"),
    (rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"', "JSON", _EXPORT),
)


def refuse_other_kinds(path: Path, head: bytes) -> None:
    for signature, kind, remedy in _KINDS:
        if re.match(signature, head, re.DOTALL):
            raise InputError(f"{path}: this is {kind}; {remedy}")


def require_a_workbook(path: Path) -> None:
    """Other programs use the same two containers as spreadsheets do."""
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
        if any(name.startswith(("word/", "ppt/")) for name in names):
            raise InputError(f"{path}: this is a document or slides; save the table as CSV")
        if not any(name.startswith("xl/") or name == "content.xml" for name in names):
            raise InputError(f"{path}: this is a zip archive; {_UNPACK}")
    elif (data := path.read_bytes()).startswith(b"\xd0\xcf"):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(f"{path}: this workbook has a password; save it without one")
        if "WordDocument".encode("utf-16-le") in data:
            raise InputError(f"{path}: this is a Word document; save the table as CSV")
