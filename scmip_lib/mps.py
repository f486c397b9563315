"""Programs in MPS, the file format that every solver reads."""

import gzip
import re
import tempfile
import warnings
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from .errors import InputError, expect
from .files.disk import PathLike, as_path, decode, read_bytes, write_atomically
from .instance import Instance
from .mip import MIP
from .model import to_mip

#: The sections of a linear program, and how many fields a line of each may have.
FIELDS = {
    "ROWS": (2,), "COLUMNS": (3, 5), "RHS": (2, 3, 4, 5), "RANGES": (3, 5), "BOUNDS": (2, 3, 4),
}  # fmt: skip
HEADINGS = {*FIELDS, "NAME", "OBJSENSE", "OBJNAME", "ENDATA"}
#: The sections and kinds of bound that a `MIP` cannot hold.
BEYOND = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION"), "quadratic terms, which are nonlinear"),
    "QCMATRIX": "quadratic constraints, which are nonlinear",
    "CSECTION": "conic constraints, which are nonlinear",
    "PWLOBJ": "a piecewise linear objective, which is nonlinear",
    "GENCONS": "general constraints, which are nonlinear",
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets (SOS)"),
    "INDICATORS": "indicator constraints",
    **dict.fromkeys(("LAZYCONS", "USERCUTS", "DELAYEDROWS", "MODELCUTS"), "lazy rows or cuts"),
}
SEMI = {"SC": "semi-continuous variables", "SI": "semi-integer variables"}
#: Some solver would take a row or a column of one of these names for something else.
RESERVED = {*HEADINGS, *BEYOND, "COST", "BND", "RNG", "MARKER", "MAX", "MIN"}


def read_mps(path: PathLike, encoding: str | None = None) -> MIP:
    """Read a linear or mixed-integer program from an MPS file, fixed or free, gzipped or not.

    HiGHS parses the file. What it would skip or misread is refused with the cause. `encoding`
    is needed only for a legacy code page, such as "cp1251".
    """
    data = read_bytes(path)
    try:
        return _parse(decode(_unzipped(data), encoding))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _unzipped(data: bytes) -> bytes:
    try:
        return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    except (OSError, EOFError, zlib.error):
        raise InputError("The gzip file is truncated or damaged. Get a whole copy.") from None


def _parse(text: str) -> MIP:
    lines = [(k, line.rstrip()) for k, line in enumerate(text.split("\n"), start=1)]
    lines = [(k, line) for k, line in lines if line and not line.lstrip().startswith("*")]
    words = [line.strip().upper() for _, line in lines]
    if not lines:
        raise InputError("The file is empty, apart from any comments. Check that it was saved.")
    if "ROWS" not in words and not words[0].startswith("NAME"):
        raise InputError("This is not an MPS file: it has no ROWS line. Export the model as MPS.")
    if "ENDATA" not in words:
        raise InputError("The file is truncated: it has no ENDATA line. Get a whole copy.")
    sections = _sections(lines)
    for heading in {"ROWS", "COLUMNS"} - sections.keys():
        raise InputError(f"The {heading} section is missing. Export the model again.")
    _check_fields(sections)
    sense = " ".join(line.strip().upper() for _, line in sections.pop("OBJSENSE", [])) or "MIN"
    if not re.fullmatch(r"(MIN|MAX)(IMI[SZ]E)?", sense):
        raise InputError(f"The OBJSENSE is {sense!r:.40}. Write MIN or MAX.")
    costs = [line.split()[1] for _, line in sections["ROWS"] if line.split()[0] == "N"]
    for _, line in sections.pop("OBJNAME", []):
        if costs[:1] != [line.strip()]:
            raise InputError(f"The objective {line.strip()!r} must be the first N row. Move it up.")
    clean = ["NAME"]
    for heading in FIELDS:
        clean += [heading, *(line for _, line in sections.get(heading, []))]
    return _from_highs("\n".join([*clean, "ENDATA\n"]), sense.startswith("MAX"))


def _sections(lines: list[tuple[int, str]]) -> dict[str, list[tuple[int, str]]]:
    """Group the numbered lines under their headings, and refuse what is not linear."""
    sections: dict[str, list[tuple[int, str]]] = {}
    current = "NAME"
    for k, line in lines:
        first, *others = line.split()
        word, flush = first.upper(), not line[0].isspace()
        beyond = BEYOND.get(word) if flush or not others else None
        if current == "BOUNDS" and word in SEMI:
            beyond = SEMI[word]
        if "'SOSORG'" in others:
            beyond = BEYOND["SOS"]
        if beyond:
            raise InputError(
                f"Line {k} brings in {beyond}. Only linear rows with continuous and integer "
                "variables can be read: reformulate the model with those."
            )
        if current == "ENDATA":
            raise InputError(f"Line {k} comes after ENDATA. Remove it, or start it with *.")
        takes_value = word not in FIELDS and (flush or current not in FIELDS)
        if word in HEADINGS and (takes_value or not others):
            current = word
            sections.setdefault(current, []).extend((k, other) for other in others)
        elif current == "NAME":
            raise InputError(
                f"Line {k}, {line.strip()!r:.60}, is in no section. Remove it, or start it with *."
            )
        else:
            sections[current].append((k, line))
    return sections


def _check_fields(sections: dict[str, list[tuple[int, str]]]) -> None:
    """Refuse a line that has lost a field, which HiGHS would read as if it had not."""
    rows = {line.strip()[1:].strip() for _, line in sections["ROWS"]}
    spaces = any(" " in name for name in rows)  # The fixed format allows them in names.
    for heading, counts in FIELDS.items():
        for k, line in sections.get(heading, []):
            fields = line.split()
            cut = len(fields) not in counts and not (spaces and len(fields) > min(counts))
            if heading in ("COLUMNS", "RHS", "RANGES"):
                cut |= fields[-1] in rows and not re.match(r"[-+.\d]", fields[-1])
            if cut:
                raise InputError(
                    f"Line {k}, {line.strip()!r:.60}, does not fit the {heading} section. "
                    "Look for a missing or a surplus field, or a space in a name."
                )


def _from_highs(text: str, maximise: bool) -> MIP:
    import highspy

    highs, log = highspy.Highs(), []
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.setOptionValue("large_matrix_value", np.inf)
    highs.cbLogging.subscribe(lambda event: log.append(event.message))
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "model.mps")
        copy.write_text(text, encoding="utf-8")
        try:
            failed = highs.readModel(str(copy)) == highspy.HighsStatus.kError
            lp: Any = highs.getLp()
            names = lp.row_names_, lp.col_names_
        except UnicodeError:
            raise InputError("A field starts in the middle of a letter. Use ASCII names.") from None
    for kind, _, message in (entry.strip().partition(":") for entry in log):
        if kind == "WARNING" and "below tolerance" in message:
            warnings.warn("Coefficients of 1e-12 or less were read as 0.", stacklevel=4)
        elif kind == "ERROR" or (kind == "WARNING" and re.search("ignored|same name", message)):
            cause = message.strip().removesuffix(": ignored")
            raise InputError(f"The model is damaged. HiGHS reports: {cause}. Correct the file.")
    if failed:
        raise InputError("HiGHS cannot read this as MPS. Export the model again.")
    a = lp.a_matrix_
    return MIP(
        lp.col_cost_,
        sparse.csc_array((a.value_, a.index_, a.start_), (lp.num_row_, lp.num_col_)),
        lp.row_lower_,
        lp.row_upper_,
        lp.col_lower_,
        lp.col_upper_,
        [kind == highspy.HighsVarType.kInteger for kind in lp.integrality_] or False,
        lp.offset_,
        maximise,
        *names,
    )


def write_mps(
    mip: MIP | Instance, path: PathLike, *, level: int = 0, big_m: float | str | None = None
) -> None:
    """Write a program in free MPS format, gzipped if the name ends in ``.gz``.

    An instance stands for ``to_mip(instance, level, big_m)``: raw at level 0, and otherwise
    presolved. The constant is kept, so a solver reports the whole objective. In names, spaces
    and odd characters become ``_``, and a name that is taken gets ``~2``, ``~3`` and so on.
    """
    if isinstance(mip, Instance):
        mip = to_mip(mip, level, big_m)
    elif level != 0 or big_m is not None:
        raise InputError("`level` and `big_m` apply to an instance. Give one, or leave them out.")
    expect(mip, MIP, "Write write_mps(mip, path) or write_mps(instance, path).")
    for name in mip.row_names[mip.row_lower > mip.row_upper][:1]:
        raise InputError(f"The sides of row {name} cross, which MPS cannot say. Make it two rows.")
    if not mip.size.variables:  # Solvers do not solve an empty model, and would lose the constant.
        column = np.zeros((mip.size.rows, 1))
        mip = mip.replace(
            cost=0, matrix=column, lower=0, upper=0, integer=False, column_names=["nothing_left"]
        )
    data = "".join(f"{line}\n" for line in _lines(mip)).encode()
    zipped = as_path(path).suffix.lower() == ".gz"
    write_atomically(path, gzip.compress(data, mtime=0) if zipped else data)


def _lines(mip: MIP) -> Iterator[str]:
    rows, columns = _safe_names(mip.row_names), _safe_names(mip.column_names)
    low, high = np.isfinite(mip.row_lower), np.isfinite(mip.row_upper)
    kinds = np.select([mip.row_lower == mip.row_upper, low, high], ["E", "G", "L"], "N")
    yield "NAME          MODEL"
    if mip.maximise:
        yield "OBJSENSE\n    MAX"
    yield "ROWS\n N  COST"
    yield from (f" {kind}  {row}" for kind, row in zip(kinds, rows, strict=True))

    yield "COLUMNS"
    a = mip.matrix.tocsc()
    switches = np.diff(np.r_[0, mip.integer, 0])
    markers = {1: "'INTORG'", -1: "'INTEND'"}
    for j, switch in enumerate(switches):
        if switch:
            yield f"    MARKER    'MARKER'                 {markers[switch]}"
        if j < len(columns):
            entries = range(a.indptr[j], a.indptr[j + 1])
            if mip.cost[j] or not entries:
                yield _line("", columns[j], "COST", mip.cost[j])
            yield from (_line("", columns[j], rows[a.indices[k]], a.data[k]) for k in entries)

    yield "RHS"
    if mip.constant:
        yield _line("", "RHS", "COST", -mip.constant)
    sides = np.select([low, high], [mip.row_lower, mip.row_upper], 0)
    yield from (_line("", "RHS", rows[i], sides[i]) for i in np.flatnonzero(sides))
    if (ranged := np.flatnonzero(high & (kinds == "G"))).size:
        yield "RANGES"
        yield from (_line("", "RNG", rows[i], mip.row_upper[i] - sides[i]) for i in ranged)

    yield "BOUNDS"  # Both sides of every column, since solvers differ on the defaults.
    for name, lower, upper in zip(columns, mip.lower, mip.upper, strict=True):
        if lower == upper:
            yield _line("FX", "BND", name, lower)
        else:
            yield _line("LO", "BND", name, lower) if lower > -np.inf else f" MI BND       {name}"
            yield _line("UP", "BND", name, upper) if upper < np.inf else f" PL BND       {name}"
    yield "ENDATA"


def _line(kind: str, first: str, second: str, value: float) -> str:
    return f" {kind:2} {first:8}  {second:8}  {float(value)!r}"


def _safe_names(names: Iterable[object]) -> list[str]:
    taken: dict[str, int] = {}
    safe = []
    for name in names:
        stem = re.sub(r"[^\w\[\](),.-]", "_", str(name)) or "_"
        if len(stem) > 60:  # Keep the end, where model (8) has its step.
            stem = f"{stem[:38]}..{stem[-20:]}"
        taken[stem] = count = taken.get(stem, int(stem.upper() in RESERVED)) + 1
        safe.append(stem if count == 1 else f"{stem}~{count}")
    return safe
