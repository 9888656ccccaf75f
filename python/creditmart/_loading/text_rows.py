"""The rows of a text file or workbook as people save it: any encoding or separator, a title, blank rows."""

import codecs
import csv
import datetime
import gzip
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import BinaryIO
from xml.etree.ElementTree import fromstring

from creditmart._errors import InputError

_SEPARATORS = ",;\t|"
_SAMPLE = 1 << 22
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)

Line = tuple[int, list[str]]  # its number in the file, and its cells


@dataclass(frozen=True)
class Spelling:
    """The options that settle what a file leaves open. A column's own evidence comes before `decimal` and `dates`."""

    encoding: str | None = None
    decimal: str | None = None  # point or comma
    dates: str | None = None  # dmy or mdy
    sheet: str | None = None
    header_row: int | None = None
    columns: Sequence[str] = ()  # for a file with no header


@dataclass(frozen=True)
class Layout:
    path: Path
    encoding: str | None  # None for a workbook
    separator: str  # with a space after it, if the file pads its cells
    sheet: str | None
    header_line: int  # 0 with no header
    header: list[str]
    is_plain: bool  # DuckDB can read it as it is, if its later rows are like its first

    def rows(self) -> Iterator[Line]:
        """The rows that hold anything, each as wide as the header."""
        width = len(self.header)
        for number, cells in _lines(self.path, self.encoding, self.separator, self.sheet):
            if number > self.header_line and any(map(str.strip, cells)):
                if len(cells) < width or any(map(str.strip, cells[width:])):
                    raise InputError(
                        f"In {self.path.name}, line {number} has {len(cells)} cell(s), but the header, on line "
                        f"{self.header_line}, has {width}. Correct or remove the line, or give --header-row."
                    )
                yield number, cells[:width]

    def line_of(self, column: str, value: str) -> int | None:
        place = [name.casefold() for name in self.header].index(column.casefold())
        return next((number for number, cells in self.rows() if cells[place] == value), None)

    def notes(self) -> list[str]:
        notes = [f'the sheet "{self.sheet}" (--sheet)'] if self.encoding is None else []
        notes += [f"the encoding {self.encoding} (--encoding)"] if self.encoding not in (None, "utf-8-sig") else []
        return notes + ([f"the header on line {self.header_line} (--header-row)"] if self.header_line > 1 else [])


def find_layout(path: Path, spelling: Spelling, *, is_workbook: bool) -> Layout:
    encoding = None if is_workbook else _encoding(path, spelling.encoding)
    sheet = _sheet(path, spelling.sheet) if is_workbook else None
    if sheet is not None:
        _refuse_error_cells(path, sheet)
    samples = {
        separator: [line for line in _first_lines(path, encoding, separator, sheet) if any(map(str.strip, line[1]))]
        for separator in ("," if is_workbook else _SEPARATORS)
    }
    separator = max(samples, key=lambda candidate: _regularity(samples[candidate]))
    lines = samples[separator]
    if not lines:
        raise InputError(f"{path.name} is empty. It needs a header and rows of data.")

    # A title fills a cell or two. The header is the first line that is about as full as the fullest.
    filled = [sum(map(bool, map(str.strip, cells))) for _, cells in lines]
    fits = [
        number == spelling.header_row if spelling.header_row else count >= max(2, 0.7 * max(filled) - 0.5)
        for (number, _), count in zip(lines, filled, strict=True)
    ]
    if spelling.columns and not spelling.header_row:
        fits[0] = True
    if True not in fits:
        raise InputError(
            f"No line at the top of {path.name} is a header of several columns. It must name them, separated by "
            "commas, semicolons, tabs or bars. Or give its line as --header-row."
        )
    header_line, written = lines[fits.index(True)]
    if encoding and all(name.startswith(" ") for name in written[1:]):
        separator += " "
        lines = [line for line in _first_lines(path, encoding, separator, sheet) if line[0] >= header_line]
    header = [name.strip() for name in dict(lines)[header_line]]
    while (
        not spelling.columns
        and not header[-1]
        and not any(cells[len(header) - 1 :][:1] and cells[len(header) - 1].strip() for _, cells in lines)
    ):
        header.pop()
    if spelling.columns:
        header_line, header = header_line - 1, list(spelling.columns)
    is_plain = encoding == "utf-8-sig" and header_line == 1 and header == written and not spelling.columns
    return Layout(path, encoding, separator, sheet, header_line, header, is_plain)


def _regularity(lines: Sequence[Line]) -> tuple[float, int]:
    """How well a separator fits: the share of lines with one width above 1, more if the first has it; that width."""
    widths = Counter(len(cells) for _, cells in lines if len(cells) > 1)
    if not widths:
        return 0, 0
    width, count = widths.most_common(1)[0]
    return count / len(lines) + 0.5 * (len(lines[0][1]) > 1 and abs(len(lines[0][1]) - width) <= 1), width


def _open(path: Path) -> BinaryIO:
    with path.open("rb") as file:
        is_packed = file.read(2) == b"\x1f\x8b"
    return gzip.open(path) if is_packed else path.open("rb")  # type: ignore[return-value]


def _encoding(path: Path, given: str | None) -> str:
    """A mark decides, then UTF-8 if all of the file is that. A code page leaves no mark, so it is given or Western."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        fallback = codecs.lookup(given or "cp1252").name
        with _open(path) as file:
            chunk = file.read(_SAMPLE)
            for mark, encoding in _MARKS:
                if chunk.startswith(mark):
                    return encoding
            if 5 * chunk[:400].count(0) > len(chunk[:400]):
                return "utf-16-le" if chunk[1::2].count(0) > chunk[::2].count(0) else "utf-16-be"
            while chunk:
                decoder.decode(chunk)
                chunk = file.read(_SAMPLE)
            decoder.decode(b"", final=True)
    except LookupError:
        raise InputError(f'--encoding is "{given}", which is unknown. Give one such as cp1250 or shift_jis.') from None
    except UnicodeDecodeError:
        # Western text has its accents singly. Runs of them are another script, and UTF-8 pairs mean a damaged file.
        if given is None and re.search(rb"[\x80-\xff]{4}|[\xc2-\xc5][\x80-\xbf]|([\x81-\x9f][^\s,;]){3}", chunk):
            raise InputError(
                f"{path.name} is not UTF-8, and does not look like Western text. Give its code page, such as "
                "--encoding cp1251 or shift_jis, or save it as UTF-8. In a project, that is encoding= in portfolio.sql."
            ) from None
        return fallback
    except (gzip.BadGzipFile, EOFError):
        raise InputError(f"{path.name} is not a whole gzip file. Save it again.") from None
    return "utf-8-sig"


def _first_lines(path: Path, encoding: str | None, separator: str, sheet: str | None) -> list[Line]:
    return list(islice(_lines(path, encoding, separator, sheet, is_trial=True), 200))


def _lines(
    path: Path, encoding: str | None, separator: str, sheet: str | None, *, is_trial: bool = False
) -> Iterator[Line]:
    if encoding is None:
        yield from enumerate(([_cell_text(cell) for cell in row] for row in _sheet_rows(path, sheet or "")), 1)
        return
    with io.TextIOWrapper(_open(path), encoding, newline="") as file:
        reader = csv.reader(file, delimiter=separator[0], skipinitialspace=len(separator) > 1, strict=not is_trial)
        last = 0
        try:
            for cells in reader:
                if cells != ["\x1a"]:
                    yield last + 1, cells
                last = reader.line_num
        except UnicodeError:
            raise InputError(
                f"{path.name} is not text in the encoding {encoding}. Give the right one as --encoding."
            ) from None
        except csv.Error as error:
            if not is_trial:
                raise InputError(
                    f"In {path.name}, line {last + 1} cannot be read ({error}). Check its quotes."
                ) from None


def _sheet(path: Path, wanted: str | None) -> str:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
    except CalamineError as error:
        raise InputError(f"{path.name} is not a workbook that can be read ({error}). Save it as xlsx or CSV.") from None
    if wanted is None:
        return max(book.sheet_names, key=lambda name: book.get_sheet_by_name(name).height)
    if wanted not in book.sheet_names:
        raise InputError(f'{path.name} has no sheet "{wanted}". Give --sheet one of: {", ".join(book.sheet_names)}.')
    return wanted


def _refuse_error_cells(path: Path, sheet: str) -> None:
    """calamine reads #REF! as an empty cell. #N/A is one, but the others are faults."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as book:
        if "xl/workbook.xml" not in book.namelist():
            return
        sheets = {node.get("name"): node for node in fromstring(book.read("xl/workbook.xml")).iterfind(".//{*}sheet")}
        link = next(value for name, value in sheets[sheet].items() if name.endswith("}id"))
        targets = {
            node.get("Id"): node.get("Target", "") for node in fromstring(book.read("xl/_rels/workbook.xml.rels"))
        }
        content = book.read("xl/" + targets[link].removeprefix("/").removeprefix("xl/"))
    found = (
        re.search(rb'<c r="(\w+)"[^>]* t="e"[^>]*>(?:<f.*?(?:</f>|/>))?<v>(#(?!N/A)[^<]*)', content)
        if b't="e"' in content
        else None
    )
    if found:
        raise InputError(f"In {path.name}, the cell {found[1].decode()} has {found[2].decode()}. Correct or empty it.")


def _sheet_rows(path: Path, sheet: str) -> Sequence[Sequence[object]]:
    from python_calamine import CalamineWorkbook

    with path.open("rb") as file:
        table = CalamineWorkbook.from_filelike(file).get_sheet_by_name(sheet)
    return [*([[]] * (table.start or (0, 0))[0]), *table.to_python()]


def _cell_text(cell: object) -> str:
    """A number gets an exponent where its digits could pass for a thousands separator."""
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return f"{text}e0" if re.fullmatch(r"-?\d{1,3}\.\d{3}", text) else text
    return cell.isoformat()[:10] if isinstance(cell, datetime.date) else str(cell)
