import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from ridelab.runtime.arrays import distinct


@given(arrays(np.int64, array_shapes(max_dims=2, min_side=0), elements=st.integers(-3, 9)))
def test_distinct_gives_each_value_once_and_in_order(values):
    assert distinct(values).tolist() == sorted(set(values.ravel().tolist()))
