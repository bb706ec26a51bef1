"""A data source for Spark 4 that reads COBOL and RPG data files: a partition for each range.

    spark.dataSource.register(FigurativeDataSource)
    spark.read.format("figurative").options(source="account.cpy", recfm="vb").load("/data/accounts")

Every executor must see the source and the data at the same paths, and be able to run the command.
"""

import ast
import glob
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from urllib.parse import unquote, urlparse

import pyarrow as pa
import pyarrow.compute as pc
from pyspark import cloudpickle
from pyspark.sql.datasource import DataSource, DataSourceReader, InputPartition
from pyspark.sql.pandas.types import from_arrow_schema, to_arrow_schema
from pyspark.sql.types import StringType, StructType

import figurative_command
from figurative_command import check_status, decode_words, run, split, with_absolute_paths

PARTITION_BYTES = 128 * 1024 * 1024
# Spark folds the names of options to lower case.
OWN_OPTIONS = ("path", "paths", "source", "command", "parts", "filecolumn")
OUTPUT_OPTIONS = ("out", "format", "range", "rejects", "json", "jobs", "help")


@dataclass(frozen=True)
class Flag:
    name: str
    takes_value: bool


def flags_of(command: list[str], name: str) -> dict[str, Flag]:
    """A command's flags by their letters. They are read from its help, so a new flag needs no new driver."""
    found = re.findall(r"^  (--[a-z0-9-]+)( <)?", run([*command, name, "--help"]), re.MULTILINE)
    return {flag.replace("-", ""): Flag(flag, bool(value)) for flag, value in found}


def values_of(text: str) -> list[str]:
    """Spark turns a list into its text."""
    if re.fullmatch(r"\[\s*(['\"].*)?\]", text, re.DOTALL):
        return [str(value) for value in ast.literal_eval(text)]
    return [text]


def words_of(option: str, text: str, flags: Mapping[str, Flag]) -> list[str] | None:
    """None if the command has no such flag. A repeatable one may be named in the plural, as in the library."""
    flag, negation = flags.get(option) or flags.get(option.removesuffix("s")), flags.get(f"no{option}")
    if flag and flag.takes_value:
        return [f"{flag.name}={value}" for value in values_of(text)]
    if not flag and not negation:
        return None
    if text.lower() not in ("true", "false"):
        raise ValueError(f"the option {option} must be true or false, not {text}")
    chosen = flag if text.lower() == "true" else negation
    return [chosen.name] if chosen else []


def local_path(text: str) -> str:
    if text.startswith("file:"):
        return unquote(urlparse(text).path)
    if "://" in text:
        raise ValueError(f"{text} is not on a file system; mount it, or copy it to one")
    return os.path.abspath(text)


def files_in(folder: str) -> list[str]:
    """Like Spark's own readers, it passes over names that start with _ or a dot."""
    paths = [os.path.join(folder, name) for name in sorted(os.listdir(folder)) if name[0] not in "_."]
    return [file for path in paths for file in (files_in(path) if os.path.isdir(path) else [path])]


def files_of(pattern: str) -> list[str]:
    paths = [pattern] if os.path.exists(pattern) else sorted(glob.glob(pattern))
    files = [file for path in paths for file in (files_in(path) if os.path.isdir(path) else [path])]
    if not files:
        raise FileNotFoundError(f"there is no data file at {pattern}")
    return files


def times_as_text(times: pa.Array) -> pa.Array:
    """Arrow's own cast refuses 24:00:00."""
    per_second = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}[times.type.unit]
    seconds = pc.divide(times.view(pa.int32() if times.type.bit_width == 32 else pa.int64()), per_second)
    minutes = pc.divide(seconds, 60)
    hours = pc.divide(minutes, 60)
    parts = [hours, pc.subtract(minutes, pc.multiply(hours, 60)), pc.subtract(seconds, pc.multiply(minutes, 60))]
    return pc.binary_join_element_wise(*(pc.utf8_lpad(part.cast(pa.string()), 2, "0") for part in parts), ":")


def for_spark(array: pa.Array) -> pa.Array:
    """The same values, with those of the types that Spark lacks as text, at any depth."""
    kind = array.type
    if pa.types.is_time(kind):
        return times_as_text(array)
    if pa.types.is_decimal256(kind):
        return pa.array([None if value is None else format(value, "f") for value in array.to_pylist()], pa.string())
    if pa.types.is_struct(kind):
        members = [for_spark(array.field(index)) for index in range(kind.num_fields)]
        return pa.StructArray.from_arrays(members, [field.name for field in kind], mask=array.is_null())
    if pa.types.is_list(kind) or pa.types.is_fixed_size_list(kind):
        lists = array.cast(pa.list_(kind.value_type))
        return pa.ListArray.from_arrays(lists.offsets, for_spark(lists.values), mask=lists.is_null())
    return array


@dataclass
class FileRange(InputPartition):
    file: str
    # None for the whole file.
    byte_range: str | None


class FigurativeReader(DataSourceReader):
    def __init__(self, options: Mapping[str, str]) -> None:
        if "source" not in options:
            raise ValueError("the option source is needed: the copybook, RPG source, DDS or saved layout")
        if "path" not in options and "paths" not in options:
            raise ValueError("load needs a path: a data file, a folder or a pattern")
        self.source = local_path(options["source"])
        self.command = shlex.split(options.get("command", "figurative"))
        self.parts = int(options["parts"]) if "parts" in options else None
        file_column = options.get("filecolumn", "false")
        self.file_column = {"true": "_file", "false": None}.get(file_column.lower(), file_column)
        patterns = json.loads(options["paths"]) if "paths" in options else [options["path"]]
        self.files = [file for pattern in patterns for file in files_of(local_path(pattern))]
        self.is_counted = "skip" in options or "limit" in options
        self.decode_flags: list[str] = []
        self.split_flags: list[str] = []
        of_decode, of_split = flags_of(self.command, "decode"), flags_of(self.command, "split")
        for option, text in options.items():
            if option in OWN_OPTIONS:
                continue
            words = None if option in OUTPUT_OPTIONS else words_of(option, text, of_decode)
            if words is None:
                raise ValueError(f"the data source has no option {option}; see figurative decode --help")
            self.decode_flags += with_absolute_paths(words)
            self.split_flags += with_absolute_paths(words_of(option, text, of_split) or [])
        self.schema = self.read_schema()

    def words(self, part: FileRange) -> list[str]:
        return [*decode_words(self.command, self.source, part.file, part.byte_range, "arrow"), *self.decode_flags]

    def read_schema(self) -> StructType:
        words = [*self.words(FileRange(self.files[0], None)), "--limit", "0"]
        done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True)
        # Each task repeats the warnings.
        check_status(words, done.returncode, done.stderr.decode() if done.returncode else "")
        fields = pa.ipc.open_stream(done.stdout).schema
        types = [(field.name, for_spark(pa.nulls(0, field.type)).type) for field in fields]
        schema = from_arrow_schema(pa.schema(types), prefer_timestamp_ntz=True)
        if self.file_column is None:
            return schema
        if self.file_column.lower() in (name.lower() for name in schema.names):
            raise ValueError(f"fileColumn is {self.file_column}, but a field has that name; choose another")
        return schema.add(self.file_column, StringType())

    def ranges_of(self, file: str) -> list[str | None]:
        parts = self.parts if self.parts is not None else max(1, -(-os.path.getsize(file) // PARTITION_BYTES))
        if parts == 1 or self.is_counted or file.lower().endswith(".gz"):
            return [None]
        return [*split(self.command, self.source, file, parts, self.split_flags)]

    def partitions(self) -> list[FileRange]:
        return [FileRange(file, byte_range) for file in self.files for byte_range in self.ranges_of(file)]

    def read(self, partition: FileRange) -> Iterator[pa.RecordBatch]:
        schema = to_arrow_schema(self.schema)
        for batch in self.decoded(partition):
            arrays = [for_spark(column) for column in batch.columns]
            if self.file_column is not None:
                arrays.append(pa.repeat(partition.file, batch.num_rows))
            yield pa.record_batch([array.cast(field.type) for array, field in zip(arrays, schema)], schema=schema)

    def decoded(self, part: FileRange) -> Iterator[pa.RecordBatch]:
        """A failed decode can leave a stream that looks whole, so only its status says that a range is complete."""
        words = self.words(part)
        cut_short = None
        # A second pipe could fill up while the first is being read.
        with tempfile.TemporaryFile("w+", encoding="utf-8") as messages:
            with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=messages) as child:
                try:
                    yield from pa.ipc.open_stream(child.stdout)
                except (pa.ArrowInvalid, OSError) as error:
                    cut_short = error
                except BaseException:
                    child.kill()
                    raise
            messages.seek(0)
            try:
                check_status(words, child.returncode, messages.read())
            except RuntimeError as error:
                raise RuntimeError(f"{part.file}: {error}") from None
        if cut_short:
            raise cut_short


class FigurativeDataSource(DataSource):
    """The options are the flags of `figurative decode` in camel case, and source, command, parts and fileColumn."""

    kept: FigurativeReader | None = None

    def planned(self) -> FigurativeReader:
        self.kept = self.kept or FigurativeReader({name.lower(): text for name, text in self.options.items()})
        return self.kept

    @classmethod
    def name(cls) -> str:
        return "figurative"

    def schema(self) -> StructType:
        return self.planned().schema

    def reader(self, schema: StructType) -> FigurativeReader:
        if schema.simpleString() != self.planned().schema.simpleString():
            raise ValueError("the schema comes from the source; choose columns with the option field, or with select")
        return self.planned()


# Executors get this code with their tasks, and need not have it installed.
for module in (figurative_command, sys.modules[__name__]):
    cloudpickle.register_pickle_by_value(module)
