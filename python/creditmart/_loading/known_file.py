"""A file whose columns are known already: next month's data under `dbt build`, or a file to score."""

import hashlib
import json
import shutil
from dataclasses import fields
from pathlib import Path
from typing import Any

from creditmart._errors import InputError
from creditmart._loading.data_file import DataFile, open_data_file, reading, respelt
from creditmart._loading.spellings import Reading
from creditmart._loading.sql_text import identifier, literal
from creditmart._loading.text_rows import Spelling


def open_known_file(path: Path, scratch: Path, spelling: Spelling, known: Reading) -> DataFile:
    file = respelt(open_data_file(path, scratch, spelling), scratch, known, spelling)
    wanted = {name.casefold() for name in known.numbers or ()}
    names = [name for name, kind in file.types.items() if name.casefold() in wanted and kind == "VARCHAR"]
    if names:
        words = ", ".join(literal(word.upper()) for word in ("", *known.missing))
        strays = ", ".join(
            f"min(case when try_cast({name} as double) is null "
            f"and upper(trim({name})) not in ({words}) then {name} end)"
            for name in map(identifier, names)
        )
        with reading(file.path) as connection:
            (found,) = connection.execute(f"select {strays} from {file.source()}").fetchall()
        for name, word in zip(names, found, strict=True):
            if word is not None:
                raise InputError(
                    f'In {file.path.name}, the column "{name}" holds numbers, but has "{word}"'
                    f"{file.where(name, word)}. Correct it, or add that word to the list `missing` in portfolio.sql."
                )
    return file


def open_for_model(request: str) -> str:
    """For data_file(), in JSON: the SQL that reads a file, or the error. A copy lasts until the file is next opened."""
    given = json.loads(request)
    scratch = Path("target/data_files", hashlib.sha256(request.encode()).hexdigest()[:16]).resolve()
    try:
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir(parents=True)
        spelling = spelling_from(given["options"])
        known = Reading(given["missing"], (), given["numbers"], given["dates"], given["categories"])
        file = open_known_file(Path(given["path"]), scratch, spelling, known)
    except (InputError, OSError) as error:
        return json.dumps({"error": str(error)})
    return json.dumps({"source": file.source(), "notes": file.notes})


def spelling_from(options: dict[str, Any]) -> Spelling:
    known = [field.name for field in fields(Spelling)]
    for name, allowed in (("decimal", ("point", "comma")), ("dates", ("dmy", "mdy"))):
        if options.get(name) not in (None, *allowed):
            raise InputError(f'The option {name} is "{options[name]}", but must be {" or ".join(allowed)}.')
    for name in options.keys() - known:
        raise InputError(f"data_file() in portfolio.sql has no option {name}. Choose from: {', '.join(known)}.")
    return Spelling(**options)
