"""Changes to a spec's entries: by --set, by a script, or by a case of a sweep."""

from collections.abc import Mapping
from typing import Any

from leafbar.design import materials
from leafbar.design.errors import SpecError
from leafbar.design.spec.keys import KEYS
from leafbar.design.spec.readers import read_values

_HINGES, _AXES = dict(zip("abcd", range(4), strict=True)), {"x": 0, "y": 1}
_PARTS: dict[str, tuple[dict[str, int], ...]] = {
    "linkage.pivots": (_HINGES, _AXES),
    "linkage.coupler_point": (_AXES,),
    "load.point": (_AXES,),
    "design.hinge_lengths": (_HINGES,),
    "two_pose.moving_joint": (_AXES,),
    "two_pose.ground_joint": (_AXES,),
    "two_pose.beam_through": (_AXES,),
}


class Pinned(float):
    """A value that stays when the material's name changes, as one given with the name would."""


def with_values(entries: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A change may name a part of a key, such as linkage.pivots.B.x."""
    stale = _left_by_old_material(entries, changes.get("material.name"))
    changed = {
        key: value
        for key, value in entries.items()
        if key not in stale or isinstance(value, Pinned)
    }
    for name in sorted(changes, key=lambda name: len(places(name))):
        key, steps, value = whole_key(name), places(name), changes[name]
        if not steps:
            changed[name] = value
        elif changed.get(key) is None:
            raise SpecError(
                f"{key} is missing, so {name} cannot be changed. Give it in the spec.", key
            )
        elif value is None:
            raise SpecError(f"{name} cannot be removed from {key}. Give it a value.", key)
        else:
            changed[key] = _replaced(read_values({key: changed[key]}, KEYS)[key], steps, value)
    return changed


def value_of(entries: Mapping[str, Any], name: str) -> Any:
    """None if the spec does not give it."""
    value: Any = entries.get(whole_key(name))
    for place in places(name) if value is not None else ():
        value = value[place]
    return value


def whole_key(name: str) -> str:
    return ".".join(name.split(".")[:2])


def places(name: str, single: bool = False) -> list[int]:
    """The indices of the part that a name picks, if any. With `single`, it must be one number."""
    key, words = whole_key(name), name.lower().split(".")[2:]
    if not words or key not in _PARTS:
        return []
    levels = _PARTS[key]
    found = [level[word] for word, level in zip(words, levels, strict=False) if word in level]
    if len(found) < len(words) or (single and len(found) < len(levels)):
        example = ".".join("x" if level is _AXES else "B" for level in levels)
        raise SpecError(f"{name} is not a part of {key}. Write it like {key}.{example}.", key)
    return found


def _left_by_old_material(entries: Mapping[str, Any], name: Any) -> set[str]:
    """The keys whose values do not hold for a material of the new name."""
    if name is None:
        return set()
    old = str(entries.get("material.name") or "")
    if materials.library_name(old) == materials.library_name(str(name)):
        return set()  # The same entry, or none: another label for the user's own values.
    stale = {f"material.{key}" for key in materials.PROPERTIES}
    # A result records this default, which follows the material.
    defaults = (materials.modulus_scatter(old), materials.DEFAULT_MODULUS_SCATTER)
    scatter = entries.get("tolerance.modulus")
    if isinstance(scatter, float) and scatter in defaults:
        stale.add("tolerance.modulus")
    return stale


def _replaced(items: Any, steps: list[int], value: Any) -> Any:
    if not steps:
        return value
    return [
        _replaced(item, steps[1:], value) if index == steps[0] else item
        for index, item in enumerate(items)
    ]
