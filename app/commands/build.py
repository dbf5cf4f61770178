"""leafbar build"""

from argparse import Namespace

from leafbar.commands.common import spec_from
from leafbar.commands.delivery import deliver
from leafbar.exporters.folder import prepare
from leafbar.output import file_names, render
from leafbar.pipeline import build
from leafbar.summary import summarise


def run(options: Namespace) -> None:
    spec, folder = spec_from(options), options.output
    prepare(folder, file_names(spec.name, options.formats, spec.process.name))
    part = build(spec)
    files = render(part, options.formats)
    deliver(folder, files, "result", summarise(part) + "\n", part.warnings, spec=spec)
