"""Take a file out of its gzip, bzip2, xz or zip wrapping."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import BufferedIOBase, BytesIO
from typing import IO

from windfit.core.errors import WindfitError
from windfit.core.reading.limits import check_bytes
from windfit.core.reading.options import ReadLimits
from windfit.core.reading.wording import listing

ZIP = b"PK\x03\x04", b"PK\x05\x06"
STREAMS: dict[bytes, Callable[[BytesIO], BufferedIOBase]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh9": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
MOST_WRAPPINGS = 3
MOST_MEMBERS = 10_000
CLUTTER = re.compile(r"/$|(^|/)(__MACOSX/|\.[^./]|Thumbs\.db$|desktop\.ini$)")
# DWD packs its readings with a dozen files of station history.
DWD_PRODUCT = re.compile(r"(^|/)produkt_")


def unpack(content: bytes, limits: ReadLimits) -> bytes:
    """The file inside `content`. A workbook is a zip too, and is left as it is."""
    check_bytes(len(content), limits)
    for _ in range(MOST_WRAPPINGS):
        opener = next((opener for magic, opener in STREAMS.items() if content.startswith(magic)), None)
        if opener:
            with _refusing_damage():
                content = _read_within(opener(BytesIO(content)), limits)
        elif content.startswith(ZIP) and not is_workbook(content):
            with open_zip(content) as archive:
                content = read_member(archive, _only_member(archive), limits)
    return content


def is_workbook(content: bytes) -> bool:
    if not content.startswith(ZIP):
        return False
    with open_zip(content) as archive:
        return "xl/workbook.xml" in archive.namelist()


def open_zip(content: bytes) -> zipfile.ZipFile:
    # Opening a zip makes an object of every entry in its directory.
    if content.count(b"PK\x01\x02") > MOST_MEMBERS:
        raise WindfitError("several_files", "The zip holds thousands of files. Unpack it and give one.")
    with _refusing_damage():
        return zipfile.ZipFile(BytesIO(content))


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, limits: ReadLimits) -> bytes:
    check_bytes(member.file_size, limits)
    # With any other method, zipfile unpacks a whole block however little is asked for.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise WindfitError("damaged_file", "The zip uses an unusual compression. Unpack it first.")
    with _refusing_damage():
        return _read_within(archive.open(member), limits)


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    members = [member for member in archive.infolist() if not CLUTTER.search(member.filename)]
    members = [member for member in members if DWD_PRODUCT.search(member.filename)] or members
    names = [member.filename for member in members]
    if not members:
        raise WindfitError("empty_file", "The zip is empty.")
    if {"mimetype", "[Content_Types].xml"} & set(names):
        raise WindfitError("not_a_table", "The file is an office document. Save its table as .xlsx or CSV.")
    if len(members) > 1:
        raise WindfitError(
            "several_files", f"The zip holds {listing(names, 5)}. Unpack it and give one file."
        )
    return members[0]


def _read_within(stream: IO[bytes] | BufferedIOBase, limits: ReadLimits) -> bytes:
    unpacked = BytesIO()
    with stream:
        while chunk := stream.read(2**20):
            check_bytes(unpacked.tell() + len(chunk), limits)
            unpacked.write(chunk)
    return unpacked.getvalue()


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except WindfitError:
        raise
    except (
        EOFError, OSError, OverflowError, RuntimeError, ValueError,
        lzma.LZMAError, zipfile.BadZipFile, zlib.error,
    ) as error:  # fmt: skip
        raise WindfitError(
            "damaged_file", "The compressed file is damaged, cut short or locked with a password."
        ) from error
