"""Records what a release's example configs give: `python tests/record_release.py FOLDER`.

Run it with that release installed. It adds to FOLDER/results.json, and never changes an entry.
"""

import json
import sys
import tempfile
from pathlib import Path

import yaml

import sweep

TYPES = {"O": "text", "U": "text", "T": "text", "f": "float", "b": "bool", "i": "int"}


def shrunk(file):
    """Reads a config with only the ends of each range, which leaves its names as they are."""
    config = yaml.safe_load(file.read_text("utf-8"))
    for value in config.get("parameters", {}).values():
        if isinstance(value, dict):
            value.pop("step", None)
            value["num"] = 2
    if isinstance(config.get("cases"), str):
        config["cases"] = str(file.with_name(config["cases"]))
    return config | {"charts": []}


def types_of(ds):
    return [f"{name}:{TYPES[variable.dtype.kind]}" for name, variable in ds.variables.items()]


def headers(ds, folder):
    files = sweep.export(ds, Path(folder, "t.csv"), overwrite=True)
    return [file.read_text("utf-8-sig").splitlines()[0].split(",") for file in files]


if __name__ == "__main__":
    record = Path(sys.argv[1], "results.json")
    results = json.loads(record.read_text()) if record.exists() else {}
    for file in sorted(record.parent.resolve().glob("*.yaml")):
        with tempfile.TemporaryDirectory() as folder:
            ds = sweep.run(shrunk(file))
            lines = [",".join(header) for header in headers(ds, folder)]
        results.setdefault(file.stem, {"types": " ".join(types_of(ds)), "headers": lines})
    record.write_text(json.dumps(results, indent=2, sort_keys=True) + "\n")
