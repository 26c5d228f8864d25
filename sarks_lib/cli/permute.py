"""Make the null distribution and thresholds, and measure their false-positive rate."""

import argparse
import re

from ..core.arguments import SearchArguments
from . import flags

OUTPUTS = ["null.tsv", "thresholds.tsv", "false_positives.tsv"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    flags.add_common(parser, report=False)
    flags.add_inputs(parser)
    flags.add_search(parser)
    parser.add_argument(
        "--test-permutations",
        type=int,
        metavar="N",
        help=(
            "further permutations for the false-positive rate; 0 skips it (default: as many as -r)"
        ),
    )
    parts = parser.add_argument_group(
        "spreading the work over several jobs"
    ).add_mutually_exclusive_group()
    parts.add_argument(
        "--shard",
        type=_shard,
        default=(1, 1),
        metavar="I/N",
        help="make only the Ith of N parts of the permutations",
    )
    flags.add_null(parts)


def _shard(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"\s*([0-9]{1,9})/([0-9]{1,9})\s*", text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a shard; write it as in 3/10")
    return int(found[1]), int(found[2])


def execute(arguments: argparse.Namespace) -> None:
    """Run the command."""
    flags.options_from(arguments)
    from ..api import permute
    from ..results.files import calibration_files
    from .job import Job

    job = Job(arguments, OUTPUTS)
    null, inputs = job.null(), job.inputs()
    with job.working():
        made = permute(
            inputs, shard=arguments.shard, null=null, test_permutations=arguments.test_permutations,
            **flags.given(arguments, SearchArguments),
        )  # fmt: skip
    job.write(calibration_files(made), made.options)
    if arguments.shard != (1, 1):
        job.console.summary(
            "Made shard {}/{}. Give all shards to `sarks run --null`.".format(*arguments.shard)
        )
        job.point_to("null.tsv")
        return
    job.console.summary(f"Set thresholds from {made.null.permutations:,} permutations.")
    for row in made.false_positives.itertuples():
        job.console.summary(
            f"{row.false_positives:,} of {row.permutations:,} further permutations pass them.",
            f"False-positive rate: {row.rate:.1%} (95% interval {row.lower:.1%} to"
            f" {row.upper:.1%}).",
        )
    job.point_to("thresholds.tsv", "and give null.tsv to `sarks run --null`")
