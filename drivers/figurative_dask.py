"""Converts one data file to a Parquet or CSV data set on a Dask cluster: a task for each range.

Every worker must see SOURCE, DATA and OUT at the same paths, and be able to run the command.
"""

import argparse
import hashlib
import json
import os
import shlex
import shutil
import sys
import tempfile
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import cloudpickle
from distributed import Client

import figurative_command
from figurative_command import decode_words, run, split, with_absolute_paths

# Workers get the shared code with their tasks, and need not have it installed.
cloudpickle.register_pickle_by_value(figurative_command)

Json = dict[str, Any]
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Conversion:
    """All that decides the parts' content. A later run goes on only if it is the same."""

    source: str
    source_sha256: str
    data: str
    data_bytes: int
    data_modified_ns: int
    format: str
    on_invalid: str
    read_flags: list[str]
    decode_flags: list[str]


def read_json(path: Path) -> Json:
    content: Json = json.loads(path.read_text(encoding="utf-8"))
    return content


def publish_json(content: Json, target: Path, out: Path) -> None:
    with tempfile.TemporaryDirectory(dir=out / "_work") as folder:
        draft = Path(folder, "draft")
        with draft.open("w", encoding="utf-8") as file:
            json.dump(content, file, indent=2)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)


def ranges_of(conversion: Conversion, parts: int, command: list[str], out: Path) -> list[str]:
    """The first run's ranges are kept, so that a later one means the same by each part."""
    path = out / "_plan.json"
    if not path.exists():
        if any(out.glob("part-*")):
            raise RuntimeError(f"{out} holds parts but no _plan.json; give an empty folder")
        ranges = split(command, conversion.source, conversion.data, parts, conversion.read_flags)
        publish_json({"version": FORMAT_VERSION, "conversion": asdict(conversion), "ranges": ranges}, path, out)
    plan = read_json(path)
    changed = [key for key, value in asdict(conversion).items() if plan["conversion"].get(key) != value]
    if changed:
        raise RuntimeError(f"{out} was begun with another {' and '.join(changed)}; give an empty folder")
    return list(plan["ranges"])


def convert_part(name: str, byte_range: str, conversion: Conversion, command: list[str], out: Path) -> None:
    """Works in a folder of its own and then renames, so a part is whole or absent, and running twice does no harm."""
    with tempfile.TemporaryDirectory(dir=out / "_work") as folder:
        part, rejects = Path(folder, "part"), Path(folder, "rejects")
        words = decode_words(command, conversion.source, conversion.data, byte_range, conversion.format)
        words += ["--json", "--out", str(part), "--on-invalid", conversion.on_invalid]
        words += ["--header"] if conversion.format == "csv" else []
        words += ["--rejects", str(rejects)] if conversion.on_invalid == "reject" else []
        summary = json.loads(run([*words, *conversion.read_flags, *conversion.decode_flags]))
        entry = {"file": f"{name}.{conversion.format}", "range": byte_range, "summary": summary}
        if summary["rejected"] > 0:
            entry["rejects"] = f"_rejects/{name}.jsonl"
            rejects.replace(out / entry["rejects"])
        part.replace(out / entry["file"])
    # Last, since this is what marks the part as finished.
    publish_json(entry, out / "_parts" / f"{name}.json", out)


def is_finished(name: str, out: Path) -> bool:
    mark = out / "_parts" / f"{name}.json"
    return mark.exists() and (out / str(read_json(mark)["file"])).exists()


def convert(client: Client, conversion: Conversion, parts: int, command: list[str], out: Path) -> Json:
    for folder in ("_work", "_parts", "_rejects"):
        (out / folder).mkdir(parents=True, exist_ok=True)
    ranges = {f"part-{index:05}": each for index, each in enumerate(ranges_of(conversion, parts, command, out))}
    left = [name for name in ranges if not is_finished(name, out)]
    print(f"{len(ranges) - len(left)} of {len(ranges)} parts were already finished", file=sys.stderr)
    if left:
        (out / "_manifest.json").unlink(missing_ok=True)
    # The plan keeps the flags as they were given, but a worker starts in another folder.
    task = replace(
        conversion,
        read_flags=with_absolute_paths(conversion.read_flags),
        decode_flags=with_absolute_paths(conversion.decode_flags),
    )
    # Not pure: Dask must not answer from an earlier run's memory.
    client.gather([client.submit(convert_part, n, ranges[n], task, command, out, pure=False) for n in left])

    entries = [read_json(out / "_parts" / f"{name}.json") for name in ranges]
    totals = {key: sum(each["summary"][key] for each in entries) for key in ("read", "written", "filtered", "rejected")}
    publish_json({"version": FORMAT_VERSION, "totals": totals, "parts": entries}, out / "_manifest.json", out)
    # What the tasks of a killed worker left.
    shutil.rmtree(out / "_work", ignore_errors=True)
    return totals


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("source", "data", "out"):
        parser.add_argument(name, metavar=name.upper(), type=lambda path: Path(path).resolve())
    parser.add_argument("--scheduler", required=True, help="its address, as in tcp://HOST:8786")
    parser.add_argument("--parts", required=True, type=int, help="a second run keeps the first one's")
    parser.add_argument("--format", choices=["parquet", "csv"], default="parquet")
    parser.add_argument("--on-invalid", choices=["fail", "null", "reject"], default="fail")
    parser.add_argument("--command", type=shlex.split, default=["figurative"], help="how to run figurative")
    parser.add_argument("--read-flags", type=shlex.split, default=[], help="as in --read-flags='--recfm vb'")
    parser.add_argument("--decode-flags", type=shlex.split, default=[], help="as in --decode-flags='--field ID'")
    return parser.parse_args()


def main() -> int:
    given = read_arguments()
    try:
        stats = given.data.stat()
        conversion = Conversion(
            source=str(given.source),
            source_sha256=hashlib.sha256(given.source.read_bytes()).hexdigest(),
            data=str(given.data),
            data_bytes=stats.st_size,
            data_modified_ns=stats.st_mtime_ns,
            format=given.format,
            on_invalid=given.on_invalid,
            read_flags=given.read_flags,
            decode_flags=given.decode_flags,
        )
        with Client(given.scheduler) as client:
            print(json.dumps(convert(client, conversion, given.parts, given.command, given.out)))
    except (OSError, RuntimeError) as error:
        print(error, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
