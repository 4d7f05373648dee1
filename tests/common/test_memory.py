"""The memory that is free respects the limits of containers and batch jobs."""

import psutil
import pytest

from sweep.common import limits as memory


@pytest.mark.parametrize(
    ("own", "file"),
    [
        ("0::/slurm/job/step", "slurm/job/memory.max"),
        ("0::/", "memory.max"),
        ("5:cpu:/other\n4:memory:/slurm/job", "memory/slurm/job/memory.limit_in_bytes"),
        ("4:memory:/docker/seen-only-by-the-host", "memory/memory.limit_in_bytes"),
    ],
)
def test_the_memory_limit_of_any_enclosing_cgroup_holds(tmp_path, monkeypatch, own, file):
    monkeypatch.setattr(memory, "CGROUPS", tmp_path)
    monkeypatch.setattr(memory, "OWN_CGROUPS", tmp_path / "own")
    (tmp_path / "own").write_text(own)
    (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / file).write_text("max\n")
    assert memory.free_memory() > 2**27
    (tmp_path / file).write_text(f"{psutil.Process().memory_info().rss + 2**26}\n")
    assert memory.free_memory() == pytest.approx(2**26, rel=0.1)
