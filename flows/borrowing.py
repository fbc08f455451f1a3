"""What an item's life model rests on, in words: its own failures, and what it borrows from whom."""

from .wording import Row, Wording

_LIKELY = 0.5
_WORTH_SAYING = 0.05  # a share of the jobs or of the failures


def sentences(model: Row, say: Wording) -> list[str]:
    """`model` is a row of `life_models`."""
    return [
        say.text("borrowed.own", count=model["own_failures"]),
        *_from_class(model, say),
        _from_plant(model, say),
        *_habits(model, say),
    ]


def _from_class(model: Row, say: Wording) -> list[str]:
    if not model["like_items"]:
        return []
    key = "borrowed.others" if model["class"] is None else f"borrowed.class_{model['class_source']}"
    others = say.text(
        key, count=model["like_items"], name=model["class"], failures=say.count(model["like_failures"])
    )
    if model["same_life_chance"] >= _LIKELY:
        return [others, say.text("borrowed.same_life", chance=say.chance(model["same_life_chance"]))]
    if model["alike_chance"] >= _LIKELY:
        return [others, say.text("borrowed.same_ageing", chance=say.chance(model["alike_chance"]))]
    return [others, say.text("borrowed.apart")]


def _from_plant(model: Row, say: Wording) -> str:
    return say.text(
        "borrowed.plant",
        before=say.chance(model["prior_wear_chance"]),
        after=say.chance(model["wear_chance"]),
    )


def _habits(model: Row, say: Wording) -> list[str]:
    shares = {"rework": model["rework_share"], "unlogged": model["unlogged_share"]}
    if model["wear_chance"] >= _LIKELY:
        shares["accidents"] = model["accident_share"]
    return [
        say.text(f"borrowed.{name}", share=say.percent(share))
        for name, share in shares.items()
        if share >= _WORTH_SAYING
    ]
