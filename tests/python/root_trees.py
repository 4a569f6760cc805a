"""Small ROOT files for the readers' tests."""

import pytest

ak = pytest.importorskip("awkward")
uproot = pytest.importorskip("uproot")


def prefixed(prefix, columns, *left_out):
    return {prefix + name: values for name, values in columns.items() if name not in left_out}


def branches_of(path):
    with uproot.open(path) as file:
        return file[file.keys()[0]].arrays(filter_name=lambda name: name[0] != "n", how=dict)


def renamed(branches, old, new):
    return {name.replace(old, new): values for name, values in branches.items()}


def write_tree(path, branches, kind="TTree"):
    arrays = {key: ak.Array(values) for key, values in branches.items()}
    with uproot.recreate(path) as file:
        if kind == "RNTuple":
            file.mkrntuple("Events", ak.Array(arrays))
        else:
            file.mktree("Events", {key: array.type.content for key, array in arrays.items()})
            file["Events"].extend(arrays)
    return path


def same(found, expected):
    """By their text, since NaN equals nothing."""
    return str(found.to_list()) == str(expected.to_list())
