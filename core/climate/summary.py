"""Puts a sample's stages and fitted laws together as its climate."""

from collections.abc import Callable, Sequence

from windfit.core.climate.energy import Resource
from windfit.core.climate.laws import Candidate, Laws, fit_together
from windfit.core.climate.recommendation import recommend
from windfit.core.climate.wind import Stage
from windfit.core.fitting.estimators.likelihood import CLASS_MLE
from windfit.core.fitting.families.catalogue import FAMILIES
from windfit.core.fitting.families.family import Family
from windfit.core.fitting.families.gamma import WEIBULL
from windfit.core.models.climate import Climate, Histogram, Step


def climate_of(
    stages: Sequence[Stage], resource: Resource, histogram: Histogram, calm_limit: float, calm_share: float
) -> Climate:
    """Without its laws, and without what only a whole series has."""
    winds = {id(stage.wind): stage.wind for stage in stages}  # a step that changes nothing hands its wind on
    figures = {key: resource.measured(wind) for key, wind in winds.items()}
    steps = [Step(step=step, **figures[id(wind)]._asdict(), detail=detail) for step, wind, detail in stages]
    return Climate(
        mean=steps[-1].mean,
        power_density=steps[-1].power_density,
        energy=resource.energy(steps[-1].annual_mwh),
        share=1,
        calm_limit=calm_limit,
        calm_share=calm_share,
        shear_exponent=None,
        flagged=[],
        steps=steps,
        histogram=histogram,
        recommended=None,
        weibull=None,
        intervals=None,
        exceedance_mwh=None,
    )


def add_laws(
    samples: Sequence[tuple[Climate, Laws]], names: Sequence[str], on_progress: Callable[[], None]
) -> None:
    """Give each climate its recommended law among those families, and its Weibull."""
    families = [FAMILIES[name] for name in names]
    # One parameter cannot give both the level and the spread of a site's wind.
    families = [family for family in families if CLASS_MLE.applies_to(family) and len(family.parameters) > 1]
    fit_together([laws for _, laws in samples], families)
    for climate, laws in samples:
        fitted = {}
        for family in dict.fromkeys([*families, WEIBULL]):
            fitted[family.name] = laws.fit(family)
            on_progress()
        _choose(climate, laws, families, fitted)


def _choose(
    climate: Climate, laws: Laws, families: list[Family], fitted: dict[str, Candidate | None]
) -> None:
    weibull = fitted[WEIBULL.name]
    candidates = [candidate for family in families if (candidate := fitted[family.name])]
    if weibull:
        climate.weibull = laws.law(
            weibull, "The Weibull is always given, because other tools ask for its k and c."
        )
    if choice := recommend(candidates, weibull, laws.binned):
        law = climate.weibull if choice.chosen is weibull else laws.law(choice.chosen, choice.reason)
        assert law
        as_good = [other.family.name for other in choice.as_good]
        climate.recommended = law.model_copy(update={"reason": choice.reason, "as_good": as_good})
