"""Write the promoters, UTRs or peak windows, for use elsewhere."""

import argparse

from ..core.errors import plural
from . import flags

OUTPUTS = ["regions.fa", "regions.bed"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    flags.add_common(parser, report=False)
    flags.add_inputs(parser)
    flags.add_options(parser, "seed")


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    from ..results.files import region_files
    from .job import Job

    job = Job(arguments, OUTPUTS)
    loaded = job.inputs(contrast=arguments.write_inputs)._loaded.own
    job.write(region_files(loaded))
    job.console.summary(f"Wrote {plural(len(loaded.sequences), 'region')}.")
    job.point_to(*OUTPUTS)
