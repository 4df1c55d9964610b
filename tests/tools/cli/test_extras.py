import json

import pytest

import wgsdb
from wgsdb.extras import require


def test_an_installed_library_is_returned():
    assert require("json") is json


def test_a_missing_library_names_its_extra():
    with pytest.raises(wgsdb.MissingExtra, match=r'needs no_such_library.*"\.\[rdf\]"') as caught:
        require("no_such_library.part", extra="rdf")
    assert isinstance(caught.value, ImportError)
    assert isinstance(caught.value, wgsdb.Error)
