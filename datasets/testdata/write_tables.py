"""Writes one random table in many formats, for the tests of package datasets.

usage: write_tables.py FOLDER SEED

FOLDER/expected.json lists each file with the values and units of its columns.
"""

import json
import sys
import warnings
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd
from astropy.io import fits
from astropy.table import MaskedColumn, Table

ROWS = 40
UNITS = {"time": "d", "speed": "km/s", "flux": "mJy"}


def random_table(rng: np.random.Generator) -> Table:
    """Every value has few digits, so that each format writes it exactly."""
    gaps = rng.permutation(ROWS) < ROWS // 5
    # astropy describes a column of an MRT file as too narrow if its first value is masked.
    gaps[0] = gaps[-1] = False
    table = Table()
    table["name"] = [
        f"{rng.choice(['NGC', 'Pal', 'M'])} {rng.integers(1, 9999)}" for _ in range(ROWS)
    ]
    table["time"] = np.round(2450000 + 1000 * rng.random(ROWS), 4)
    table["speed"] = np.round(100 * rng.standard_normal(ROWS), 2)
    table["flux"] = MaskedColumn(np.round(50 * rng.random(ROWS), 3), mask=gaps)
    table["count"] = MaskedColumn(rng.integers(-500, 500, ROWS), mask=gaps[::-1])
    for name, unit in UNITS.items():
        table[name].unit = unit
    return table


def values(column: Any) -> list[float | None]:
    return [None if np.ma.is_masked(v) or np.isnan(v) else float(v) for v in column]


def entry(path: Path, table: Any, names: list[str], units: bool, sheet: str = "") -> dict[str, Any]:
    columns = {name: values(table[name]) for name in names}
    return {"File": path.name, "Sheet": sheet, "Columns": columns, "Units": UNITS if units else {}}


def write_text(folder: Path, table: Table) -> list[dict[str, Any]]:
    numeric = table.colnames[1:]
    formats: list[tuple[str, bool, dict[str, Any]]] = [
        ("ecsv", True, {}),
        ("ecsv", True, {"delimiter": ","}),
        ("ecsv", True, {"serialize_method": "data_mask"}),
        ("ipac", True, {}),
        ("mrt", True, {}),
        ("basic", False, {}),
        ("commented_header", False, {}),
        ("csv", False, {}),
        ("tab", False, {}),
        ("rdb", False, {}),
        ("fixed_width", False, {}),
        ("fixed_width", False, {"delimiter": None}),
        ("fixed_width_two_line", False, {}),
        ("fixed_width_two_line", True, {"header_rows": ["name", "unit"]}),
    ]
    entries = []
    for i, (kind, units, options) in enumerate(formats):
        path = folder / f"{i}-{kind}"
        table.copy().write(path, format=f"ascii.{kind}", **options)
        entries.append(entry(path, table, numeric, units))

    frame = table.to_pandas()
    texts = {
        "csv": frame.to_csv(),
        "commas": frame.to_csv(sep=";", decimal=",", index=False),
        "tabs": frame.to_csv(sep="\t", na_rep="NA", index=False),
        "printed": frame.to_string(index=False, float_format="{:.4f}".format),
        "printed-with-index": frame.to_string(float_format="{:.4f}".format),
    }
    for name, text in texts.items():
        path = folder / f"pandas-{name}"
        path.write_text(text)
        entries.append(entry(path, table, numeric, False))
    return entries


def write_fits(folder: Path, table: Table, rng: np.random.Generator) -> list[dict[str, Any]]:
    table.write(folder / "table.fits.gz")
    entries = [entry(folder / "table.fits.gz", table, table.colnames[1:], True)]

    stored = rng.integers(-30000, 30000, ROWS)
    vectors = rng.standard_normal((ROWS, 3)).astype(np.float32)
    bits = rng.random((ROWS, 11)) < 0.5
    arrays: dict[str, Any] = {
        "single": vectors[:, 0],
        "tiny": 1e-200 * rng.standard_normal(ROWS),
        "byte": rng.integers(0, 256, ROWS).astype(np.uint8),
        "unsigned": (stored + 32768).astype(np.uint16),
        "long": rng.integers(0, 2**64, ROWS, dtype=np.uint64),
        "good": bits[:, 0],
    }
    binary = fits.BinTableHDU.from_columns(
        [
            fits.Column("ragged", "PJ()", array=[np.arange(i % 4) for i in range(ROWS)]),
            fits.Column("bits", "11X", array=bits),
            fits.Column("complex", "M", array=vectors[:, 0] + 1j),
            fits.Column("band", "3E", array=vectors),
            fits.Column("scaled", "I", array=stored, null=int(stored[0])),
            *fits.table_to_hdu(Table(arrays)).columns,
        ],
        name="KINDS",
    )
    text = fits.TableHDU.from_columns(
        [
            fits.Column("name", "A9", array=table["name"]),
            fits.Column("time", "D25.17", array=table["time"], unit="d"),
            fits.Column("speed", "F9.2", array=table["speed"], unit="km/s"),
        ],
        name="TEXT",
    )
    wave = np.arange(4000.0, 6000.0)
    spectrum = fits.BinTableHDU.from_columns(
        [fits.Column("wave", "2000D", array=[wave])], name="SPECTRUM"
    )
    path = folder / "several.fits"
    fits.HDUList(
        [fits.PrimaryHDU(vectors), fits.CompImageHDU(vectors), binary, text, spectrum]
    ).writeto(path)
    with fits.open(path, mode="update") as units:
        units["KINDS"].header.update(TSCAL5=0.25, TZERO5=100)
    arrays |= {"band[3]": vectors[:, 2], "bits[10]": bits[:, 9]}
    arrays["scaled"] = np.where(stored == stored[0], np.nan, 100 + 0.25 * stored)
    return [
        *entries,
        entry(path, arrays, list(arrays), False),
        entry(path, table, ["time", "speed"], True, "text"),
        entry(path, {"wave": wave}, ["wave"], False, "3"),
    ]


def write_foreign(folder: Path, table: Table) -> None:
    speed = np.asarray(table["speed"])
    np.save(folder / "speed.npy", speed)
    np.savez_compressed(folder / "speed.npz", speed=speed)
    with h5py.File(folder / "speed.h5", "w") as file:
        file["speed"] = speed
    table.write(folder / "table.vot", format="votable")
    pd.DataFrame({"speed": speed}).to_csv(folder / "speed.csv.bz2")


def main() -> None:
    warnings.simplefilter("ignore")
    folder, rng = Path(sys.argv[1]), np.random.default_rng(int(sys.argv[2]))
    table = random_table(rng)
    entries = write_text(folder, table) + write_fits(folder, table, rng)
    write_foreign(folder, table)
    (folder / "expected.json").write_text(json.dumps(entries))


if __name__ == "__main__":
    main()
