"""From a given four-bar to a Design."""

from leafbar.design.methods.common.drafting import Finished, Workshop
from leafbar.design.methods.common.sizing import with_room
from leafbar.design.methods.linkage.sizing import size_hinges
from leafbar.design.spec.model import Spec


def make(spec: Spec, shop: Workshop[Finished]) -> Finished:
    return with_room(spec, lambda scale: shop.finish(size_hinges(spec, shop.faces, scale)))
