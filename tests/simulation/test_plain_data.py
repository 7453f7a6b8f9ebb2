import json
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from ridelab.simulation.plain_data import NotPlain, decoded, encoded

atoms = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.complex_numbers()
numeric = st.sampled_from(["?", "i1", "i8", "f4", "f8", "c16"]).map(np.dtype)
numpy = arrays.arrays(numeric, arrays.array_shapes(min_dims=0, min_side=0)) | numeric.flatmap(arrays.from_dtype)
data = st.recursive(
    atoms | numpy,
    lambda inner: (
        st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(st.tuples(st.integers()) | st.text(), inner)
    ),
)


@given(data)
def test_plain_data_comes_back_with_its_types(value):
    with np.printoptions(floatmode="unique"):
        assert repr(decoded(json.loads(json.dumps(encoded(value, set()))))) == repr(value)


@pytest.mark.parametrize("value", [{1}, Counter(), len, np.array([None]), np.random.default_rng(1), 2 * [[]]])
def test_what_would_come_back_otherwise_is_refused(value):
    with pytest.raises(NotPlain):
        encoded({"memory": value}, set())


def test_no_object_is_built_from_a_file():
    with pytest.raises(ValueError, match="OBJECT"):
        decoded({"array": ["|O", [1], "AAAAAAAAAAA="]})
