"""Lakes whose fish grow in a straight line until they mature, and then slow sharply. No one curve fits them."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from walleye_cli.simulate.population import FIRST_AGE, Lake, is_mature

_LEAST_MM_A_YEAR = 3.0


@dataclass(frozen=True)
class BiphasicLake(Lake):
    """`sex_gap` is half the ln ratio of the sexes' final lengths, and `year_sd` a share of the increment."""

    young_mm_a_year: float
    sex_gap: float
    year_sd: float

    @classmethod
    def like(cls, lake: Lake, year_sd: float, rng: np.random.Generator) -> "BiphasicLake":
        # Lakes that are good for the young tend to be good for the old.
        young = rng.lognormal(0, 0.1)
        traits = dataclasses.asdict(lake) | {"final_mm": lake.final_mm * young**0.4}
        return cls(**traits, young_mm_a_year=64 * young, sex_gap=rng.normal(0.14, 0.025), year_sd=year_sd)

    def recruit(self, count: int, rng: np.random.Generator) -> np.ndarray:
        fish = super().recruit(count, rng)
        sex, vigour = np.where(fish["female"], 1, -1), rng.lognormal(0, 0.04) * rng.lognormal(0, 0.06, count)
        fish["young_mm_a_year"] = self.young_mm_a_year * np.exp(0.04 * sex) * vigour * rng.lognormal(0, 0.05, count)
        fish["final_mm"] = self.final_mm * np.exp(self.sex_gap * sex) * vigour**0.6 * rng.lognormal(0, 0.05, count)
        fish["mm"] = (115 + FIRST_AGE * fish["young_mm_a_year"]) * rng.lognormal(0, 0.05, count)
        return fish

    def grown(self, fish: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        slowed = (fish["final_mm"] - fish["mm"]) * (1 - np.exp(-0.9 * self.growth_rate))
        young = fish["young_mm_a_year"]
        usual = np.where(is_mature(fish), np.clip(slowed, _LEAST_MM_A_YEAR, young), young)
        older = fish.copy()
        older["age"] += 1
        older["mm"] += usual * rng.lognormal(0, self.year_sd) * rng.gamma(25, 1 / 25, len(fish))
        return older
