"""From a given four-bar to a Design."""

from leafbar.design.methods.common.sizing import Finish, Finished, with_room
from leafbar.design.methods.linkage.sizing import size_hinges
from leafbar.design.spec.model import Spec


def make(spec: Spec, finish: Finish[Finished]) -> Finished:
    return with_room(spec, lambda scale: finish(size_hinges(spec, scale)))
