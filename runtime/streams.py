"""Random numbers. Each purpose has its own stream, so a change of mechanism leaves the people as they were."""

import zlib
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, slots=True)
class Streams:
    seed: int

    def of(self, purpose: str, day: int = 0) -> np.random.Generator:
        """A fresh generator, the same for the same seed, purpose and day. Day 0 is for what lasts all days."""
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(zlib.crc32(purpose.encode()), day)))
