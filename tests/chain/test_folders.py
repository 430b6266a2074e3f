from pathlib import PurePosixPath, PureWindowsPath

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfripple.core.chain.folders import folder_name, folder_names, is_folder_name

UNSAFE = [
    "../x", "..", ".", "a/b", "a\\b", "/root", "C:x", "CON", "nul.txt", "Com1", "lpt²", "", " ", "x" * 500,
    "é" * 60, "summary.csv", "SUMMARY.CSV", "a.", "a ", "a\n", "a\x00", "=1", "-rf", ".git", "a*", "\ud800",
]  # fmt: skip


@pytest.mark.parametrize("store", ["334", "007", "North 2", "St. John's", "München", "東京", "console"])
def test_an_ordinary_id_is_its_own_folder(store):
    assert folder_names([store, "other"])[store] == store


def test_an_unsafe_id_gets_a_short_plain_folder_of_its_own_in_every_run():
    names = folder_names(UNSAFE)
    assert len({name.lower() for name in names.values()}) == len(UNSAFE)
    for store, name in names.items():
        assert "~" in name and name.isascii() and len(name) < 40 and name[0].isalnum()
        assert name == folder_name(store)
        assert is_folder_name(name) and not is_folder_name(store)


def test_ids_that_a_disk_would_confuse_get_different_folders():
    stores = ["North", "NORTH", "Caf\u00e9", "Cafe\u0301", folder_name("a/b"), "a/b"]
    assert len({name.casefold() for name in folder_names(stores).values()}) == len(stores)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.sets(st.text("aAcConN./\\: ~1\u0131İ", max_size=5) | st.text(), max_size=8))
def test_any_ids_stay_inside_the_results_and_apart(stores):
    names = list(folder_names(stores).values())
    assert len({name.upper() for name in names}) == len(stores)
    for name in names:
        assert PurePosixPath(name).parts == PureWindowsPath(name).parts == (name,)
        assert name.strip(". ") == name and name.upper() != "CON"
