"""Reduce every item, then again those to which other runs give S or δ."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...analysis.result import Result
from ..errors import InputError
from ..references import delta_from_shedding, smooth_strouhal
from .cache import Memo
from .items import Item, Settings, find_items
from .workers import outcomes


@dataclass
class Campaign:
    """`items[i]` made `results[i]`. `errors` name the files that gave none."""

    items: list[Item] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    reduced: int = 0  # the others were remembered


def reduce_campaign(
    paths: Sequence[Path | str] | Path | str,
    settings: Settings | None = None,
    *,
    jobs: int | None = 1,
    scheduler: str | None = None,
    cache: bool = True,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> Campaign:
    """Reduce run files, campaign tables, and folders of them.

    With `jobs` None every core works, and a script then needs `if __name__ == "__main__"`.
    """
    settings, campaign = settings or Settings(), Campaign()
    listed = [Path(p) for p in ([paths] if isinstance(paths, Path | str) else paths)]
    if scheduler:
        listed = [path.resolve() for path in listed]
        settings = replace(
            settings, calibration=settings.calibration and settings.calibration.resolve()
        )
    own = replace(settings, smooth=None, bare=False)
    items = [replace(item, settings=own) for item in find_items(listed)]
    found: dict[int, Result | str] = {}

    def reduce(changed: dict[int, Item]) -> None:
        memos = {index: Memo(item) for index, item in changed.items()} if cache else {}
        done = {index: held for index, memo in memos.items() if (held := memo.recall())}
        due = [index for index in changed if index not in done]
        for count, (at, outcome) in enumerate(outcomes([changed[i] for i in due], jobs, scheduler)):
            done[due[at]] = outcome
            if cache:
                memos[due[at]].keep(outcome)
            progress(count + 1, len(due))
        campaign.reduced += len(due)
        for index, outcome in done.items():
            items[index] = changed[index]
            found[index] = outcome.get("error") or Result.from_dict(outcome["result"])

    def results() -> dict[int, Result]:
        return {i: found[i] for i in sorted(found) if isinstance(found[i], Result)}  # pyright: ignore[reportReturnType]

    reduce(dict(enumerate(items)))
    if settings.smooth is not None:
        reduce(_with_reference(items, results(), settings.smooth))
    if not (settings.bare or settings.delta or settings.assumed or settings.tape):
        reduce(_with_delta(items, results()))
    campaign.items, campaign.results = [items[i] for i in results()], list(results().values())
    campaign.errors = [error for _, error in sorted(found.items()) if isinstance(error, str)]
    return campaign


def _with_reference(items: list[Item], results: dict[int, Result], smooth: str) -> dict[int, Item]:
    if not (reference := smooth_strouhal(results.values(), smooth)):
        raise InputError(f"--smooth: no good steady run of {smooth!r} gives both St and Re")
    simulated = {r.details.get("simulated") for r in results.values() if "strouhal" in r}
    if len(simulated) > 1:
        raise InputError("--smooth: the steady runs must be all real or all simulated")
    return {
        index: replace(items[index], settings=replace(items[index].settings, reference=reference))
        for index, result in results.items()
        if "strouhal" in result
    }


def _with_delta(items: list[Item], results: dict[int, Result]) -> dict[int, Item]:
    """For oscillating runs that have no δ of their own."""
    changed, steady = {}, [result for result in results.values() if "strouhal" in result]
    for index, result in results.items():
        specimen, simulated = result.details.get("specimen"), result.details.get("simulated", False)
        if "kc" not in result or "delta" in result or not specimen:
            continue
        if (delta := delta_from_shedding(steady, specimen, simulated)) is not None:
            settings = replace(items[index].settings, delta=delta, delta_source="shedding")
            changed[index] = replace(items[index], settings=settings)
    return changed
