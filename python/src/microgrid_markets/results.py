"""A finished run's folder."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from .errors import InputError
from .simulator import Folder
from .zones import zone_named

TIME_COLUMNS = ("time", "start", "arrival", "departure")
NAME_COLUMNS = ("asset", "bus", "buyer", "from", "generator", "line", "microgrid", "owner", "payee", "payer", "seller", "to")


class Results:
    def __init__(self, folder: Folder) -> None:
        self.folder = Path(folder).resolve()
        if not (self.folder / "summary.json").exists():
            is_begun = (self.folder / "scenario.json").exists()
            raise InputError(f"the run in {folder} is not finished; resume it" if is_begun else f"{folder} holds no run")
        self.summary: dict[str, Any] = json.loads((self.folder / "summary.json").read_bytes())
        self.scenario: dict[str, Any] = json.loads((self.folder / "scenario.json").read_bytes())

    def __repr__(self) -> str:
        return f"Results({str(self.folder)!r})"

    @property
    def tables(self) -> list[str]:
        return sorted(path.stem for path in self.folder.glob("*.csv"))

    def table(self, name: str) -> pd.DataFrame:
        """A result file, such as "grid", with its times in the scenario's zone and its names as text."""
        if name not in self.tables:
            is_lean = self.scenario.get("results", {}).get("detail") == "totals"
            hint = ". results.detail is totals; for the finer tables, export the run with --detail full" if is_lean else ""
            raise InputError(f"there is no table {name!r}; there are {', '.join(self.tables)}{hint}")
        table = read_table(self.folder / f"{name}.csv")
        zone = zone_named(self.scenario["time"]["zone"])
        for column in table.columns.intersection(list(TIME_COLUMNS)):
            table[column] = pd.to_datetime(table[column], utc=True, format="ISO8601").dt.tz_convert(zone)
        return table


def read_table(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, dtype=dict.fromkeys(NAME_COLUMNS, str), keep_default_na=False, na_values=[""])
    # The files put an apostrophe before a name that a spreadsheet would take for a formula.
    for column in table.columns.intersection(list(NAME_COLUMNS)):
        table[column] = table[column].replace({text: text[1:] for text in table[column].dropna().unique() if _is_guarded(text)})
    return table


def _is_guarded(text: str) -> bool:
    return text.startswith("'") and text[1:].lstrip(" ").startswith(tuple("=+-@"))


def open(folder: Folder) -> Results:
    """The results of a finished run."""
    return Results(folder)
