"""Finds the first release that could run a config, and so what its names meant to its author."""

from collections.abc import Collection

from sweep.config import schema
from sweep.config.tables.columns import Field
from sweep.model.names import Named
from sweep.model.releases import RELEASES, Release
from sweep.model.study import has_frequency
from sweep.model.wiring import MODEL_NAMES


def first_release(
    config: schema.Config,
    given: Collection[Named],
    columns: Collection[Field],
    labels: Collection[str],
) -> Release | None:
    """Gives None if the config uses something that no release had.

    `given` holds the parameters that are set outside the table of cases. `labels` holds the names
    that the tables' columns would have as labels.
    """
    asked_for = (_asked_for(config) & MODEL_NAMES) - {*config.define, *labels}
    for release in RELEASES:
        if (
            config.model_fields_set <= set(release.keys)
            and asked_for <= release.variables
            and all(release.understands(named.name, named.is_own) for named in given)
            and is_complete_for(release, given, columns)
        ):
            return release
    return None


def is_complete_for(release: Release, given: Collection[Named], columns: Collection[Field]) -> bool:
    """Says whether the keys and the columns that this release understood are enough for a sweep."""
    names = {named.name for named in given if release.understands(named.name, named.is_own)}
    return is_complete(
        [*names, *(field.name for field in columns if field.was_understood_by(release))]
    )


def is_complete(given: Collection[str | None]) -> bool:
    """Says whether these parameters are enough for a sweep."""
    has_permittivity = "eps_r" in given or "laminate" in given
    has_millimetres = "thickness" in given and has_frequency(given)
    return has_permittivity and (has_millimetres or "h_over_lambda0" in given)


def _asked_for(config: schema.Config) -> set[str | None]:
    """Gives the names that the config stores, limits, reduces or ranks by."""
    names: set[str | None] = {*(config.outputs or ()), *config.require}
    for entry in config.reduce.values():
        names |= {entry.of, entry.where}
    if config.best:
        names |= {config.best.by, *config.best.show}
    return names
