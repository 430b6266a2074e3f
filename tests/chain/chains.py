"""Small chains that the tests share."""

from contextlib import contextmanager

import pandas as pd

from shelfripple.core.chain import planning
from shelfripple.core.planning.settings import Settings
from tests.stores import grid_store, receipt_lists

QUICK = Settings(method="fixed", time_limit=2)
FLOOR = grid_store(aisles=3)


def write_receipts(path, counts, floor=FLOOR):
    """So many receipts for each store id. A store's receipts depend on their number alone."""
    lines = [
        (f"{count}-{number}", store, category)
        for store, count in counts.items()
        for number, basket in enumerate(receipt_lists(floor, count, seed=count))
        for category in basket
    ]
    pd.DataFrame(lines, columns=["receipt_id", "store", "category"]).to_csv(path, index=False)
    return path


def without_dask(monkeypatch):
    """Plan the stores in this process, and give the list of those that were planned."""
    planned = []

    class Here:
        def run(self, work, names, load, progress):
            for name in names:
                progress.raise_if_stopped()
                planned.append(name)
                yield name, work(load(name), progress.quiet())

    @contextmanager
    def open_here(*_, **__):
        yield Here()

    monkeypatch.setattr(planning, "open_cluster", open_here)
    return planned
