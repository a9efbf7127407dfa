import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the workers fill the cores; spinning threads slow them
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each engine compiles cylrig again
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("quick")


@pytest.fixture
def data():
    """Other people's records, which are not part of this project."""
    beside = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("CYLRIG_REFERENCE_DATA", beside))
    if not folder.is_dir():
        pytest.skip("no reference data; set CYLRIG_REFERENCE_DATA to its folder")
    return folder


@pytest.fixture
def cli(capsys):
    """Run a command in this process."""
    from labs import Outcome

    from cylrig.rig.cli import main

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run
