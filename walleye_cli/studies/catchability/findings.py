"""What the catchability study found, in sentences."""

from collections.abc import Iterator, Mapping

from walleye_cli.studies.catchability.model import Row

_NAMES = {"angling": "Angling", "tribal": "Spearing"}
_NEEDS = {
    "angling": "creel interviews with caught and targeted (or totals with caught and hours), and an estimate of all "
    "fish (a second electrofishing run, or all_fish)",
    "tribal": "spearing totals with hours, and an adult estimate",
}
_MEANING = {
    "constant": "are consistent with a constant catchability, so they can serve as a rough index of abundance",
    "hyperstable": (
        "are hyperstable: they stay high as fish decline, so they hide a decline. Do not use them as an index"
    ),
    "hyperdepleted": "are hyperdepleted: they fall faster than the fish do, so as an index they exaggerate change",
    "unknown": "cannot be judged, since error in the estimates swamps the differences in density",
}
_WIDE = 0.3


def lacking(short: Mapping[str, int], min_lakes: int) -> list[str]:
    return [
        f"{_NAMES[fishery]} has a catch rate and a density in {lakes} of the {min_lakes} lakes needed. "
        f"It takes {_NEEDS[fishery]}."
        for fishery, lakes in short.items()
    ]


def reading(verdicts: list[Row], relations: list[Row]) -> Iterator[str]:
    for row in verdicts:
        yield _verdict(row)
        for line in relations:
            if (line["fishery"], line["predictor"]) == (row["fishery"], "area_acres") and "slope" in line:
                yield _against_area(line)
        if "q_over_angling" in row:
            yield (
                f"An hour of spearing is {row['q_over_angling']:,.0f} times as efficient as an hour of angling (95% "
                f"interval {row['q_over_angling_low']:,.0f} to {row['q_over_angling_high']:,.0f})."
            )


def _verdict(row: Row) -> str:
    name, meaning = _NAMES[row["fishery"]], _MEANING[row["verdict"]]
    if "slope" not in row:
        return f"{name} catch rates {meaning}."
    if row["verdict"] == "constant" and row["slope_high"] - row["slope_low"] > 2 * _WIDE:
        meaning = "show no clear departure from a constant catchability, but are too scattered to trust as an index"
    return (
        f"{name} catch rates {meaning} (slope {row['slope']:.2f}, 95% interval {row['slope_low']:.2f} to "
        f"{row['slope_high']:.2f}; {row['lakes']} lakes)."
    )


def _against_area(line: Row) -> str:
    if line["response"] == "q":
        what, even = f"{_NAMES[line['fishery']]} catchability", 0
    else:
        what, even = f"The density of {'all fish' if line['fishery'] == 'angling' else 'adults'}", 1
    change = (
        "rises" if line["slope_low"] > even else "falls" if line["slope_high"] < even else "does not clearly change"
    )
    return f"{what} {change} with lake area."
