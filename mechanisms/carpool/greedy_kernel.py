"""Taking groups in order, each unless it clashes with one taken before."""

import numpy as np

from ...runtime.arrays import Flags, Ints
from ...runtime.compiled import kernel
from ..messages import NOBODY


@kernel
def first_fit(members: Ints, may_drive: Flags, may_ride: Flags) -> Ints:
    free, chosen, count = np.ones(len(may_drive), np.bool_), np.empty(len(may_drive), np.int64), 0
    for row in range(len(members)):
        fits = free[members[row, 0]] and may_drive[members[row, 0]]
        for seat in range(1, members.shape[1]):
            if not fits or members[row, seat] == NOBODY:
                break
            fits = free[members[row, seat]] and may_ride[members[row, seat]]
        if fits:
            for seat in range(members.shape[1]):
                if members[row, seat] != NOBODY:
                    free[members[row, seat]] = False
            chosen[count] = row
            count += 1
    return chosen[:count]
