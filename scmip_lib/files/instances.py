"""The instance file, format 1."""

import dataclasses
import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..errors import InputError, suggestion
from ..instance import Instance, expect_instance
from ..network import Network, Processor
from .disk import PathLike, read_text, write_atomically

FORMAT = 1
#: A processor's keys in a file, and its columns in a table, in the order of `Processor`'s fields.
REQUIRED = ("name", "from", "to", "capacity", "velocity", "length")
OPTIONAL = ("holding_cost", "buffer")


def load(path: PathLike, *, encoding: str | None = None) -> Instance:
    """Read an instance from a JSON file.

    Parameters
    ----------
    path
        The file. A key that the format does not know is an error, since it may be misspelt.
    encoding
        Needed only for a code page other than the Western one, such as "cp1250".
    """
    text = read_text(path, encoding)
    try:
        return _instance(_parse(text))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def save(instance: Instance, path: PathLike) -> None:
    """Write an instance so that `load` returns an equal one. A failure leaves the old file."""
    expect_instance(instance)

    def line(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    def block(lines: list[str], indent: str) -> str:
        return ",".join(f"\n{indent} {text}" for text in lines) + f"\n{indent}"

    processors = [
        line({k: v for k, v in zip(REQUIRED + OPTIONAL, row, strict=True) if v is not None})
        for row in map(dataclasses.astuple, instance.network.processors)
    ]
    inflow = [
        f"{line(vertex)}: [{block([line(dataclasses.asdict(p)) for p in pulses], '  ')}]"
        for vertex, pulses in instance.inflow.items()
    ]
    head = {"format": FORMAT, "horizon": instance.horizon, "dt": instance.dt, "eps": instance.eps}
    write_atomically(
        path,
        f'{line(head)[:-1]},\n "processors": [{block(processors, " ")}],\n'
        f' "inflow": {{{block(inflow, " ")}}}\n}}\n',
    )


def _parse(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        near = text[max(0, error.pos - 20) : error.pos + 20].strip()
        raise InputError(
            f"This is not valid JSON at line {error.lineno}, column {error.colno}, near {near!r}: "
            f"{error.msg}. JSON has no comments, no code fence and no comma after a last item, "
            "and the file must be whole. For a table of processors, use read_table."
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("A number is too long, or brackets nest too deeply. Mend it.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise InputError(f"The key {key!r} appears {count} times in one {{…}}. Keep one.")
    return dict(pairs)


def _instance(data: Any) -> Instance:
    # The format comes first, since a newer one will have keys that we do not know.
    version = data.get("format", FORMAT) if isinstance(data, dict) else FORMAT
    if type(version) in (int, float) and version > FORMAT:
        raise InputError(
            f"The file has format {version}, which is newer than this library's format {FORMAT}. "
            "Upgrade the library."
        )
    if version != FORMAT or isinstance(version, bool):
        raise InputError(f"The format is {version!r:.60}. Give the number {FORMAT}, unquoted.")
    _check_keys(data, "The file", ("format", "horizon", "eps", "processors", "inflow"), ("dt",))
    processors = []
    for k, entry in enumerate(_list(data["processors"], "'processors'"), start=1):
        _check_keys(entry, f"Processor number {k}", REQUIRED, OPTIONAL)
        options = {key: entry[key] for key in OPTIONAL if key in entry}
        try:
            processors.append(Processor(*(entry[key] for key in REQUIRED), **options))
        except InputError as error:
            raise InputError(f"Processor number {k}: {error}") from None
    if not isinstance(data["inflow"], dict):
        raise InputError("'inflow' must go by vertex. Write {\"s\": [pulse, …]}.")
    for vertex, pulses in data["inflow"].items():
        for k, pulse in enumerate(_list(pulses, f"The inflow at {vertex!r}"), start=1):
            _check_keys(pulse, f"Pulse number {k} at {vertex!r}", ("start", "end", "rate"), ())
    network = Network(processors)
    return Instance(network, data["inflow"], data["horizon"], data["eps"], data.get("dt"))


def _list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{what} is {value!r:.60}. Give a list, in square brackets.")
    return value


def _check_keys(entry: Any, what: str, required: Sequence[str], optional: Sequence[str]) -> None:
    if not isinstance(entry, dict):
        raise InputError(f"{what} holds {entry!r:.60}. Give {{…}} with {', '.join(required)}.")
    known = [*required, *optional]
    for key in entry:
        if key not in known:
            raise InputError(f"{what} has the unknown key {key!r:.60}. {suggestion(key, known)}")
    for key in required:
        if key not in entry:
            raise InputError(f"{what} has no {key!r}. Add it.")
